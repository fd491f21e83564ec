#if WITH_CHARS
/* A number that no node has. */
#define NO_SYMBOL 256u

#endif
static unsigned symbol_at(const value_t *in, tally at) {
#if WITH_CHAR_TABLE
    for (unsigned symbol = 0; symbol < sizeof characters / sizeof characters[0]; symbol++) {
        if (AT(uint32_t, characters, symbol) == in[at]) {
            return symbol;
        }
    }
    return NO_SYMBOL;
#elif WITH_CHARS
    return in[at] < NO_SYMBOL ? (unsigned)in[at] : NO_SYMBOL;
#elif WITH_MSB
    return (unsigned)in[at / 8] >> (7 - at % 8) & 1;
#elif WITH_BITS
    return (unsigned)in[at / 8] >> at % 8 & 1;
#else
    return in[at];
#endif
}

/* Each word is the longest path through the tree that the input allows. */
static void put_values(struct writer *writer, const value_t *in, tally count) {
    for (tally start = 0; start < count;) {
        tally end = start;
        size_t node = 0;
        for (size_t next = 0; end < count && (next = child(node, symbol_at(in, end))) != 0; end++) {
            node = next;
        }
#if WITH_SYMBOLS
        if (end == start) {
            writer->error = CODEC_ERROR_SYMBOL;
            return;
        }
#endif
#if WITH_DETOURS
        /* A node with no codeword of its own gives up all but its first symbol. */
        if (end < count && (AT(unsigned, has_no_codeword, node / 8) >> node % 8 & 1)) {
            node = child(0, symbol_at(in, start));
            end = start + 1;
        }
#endif
        put_word(writer, node);
        start = end;
    }
}
