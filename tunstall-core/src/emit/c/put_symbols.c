#if WITH_CHARS
/* A number that no node has. */
#define codec_NO_SYMBOL 256u

#endif
static unsigned codec_symbol_at(const value_t *in, codec_tally at) {
#if WITH_CHAR_TABLE
    for (unsigned symbol = 0; symbol < sizeof codec_characters / sizeof codec_characters[0];
         symbol++) {
        if (codec_AT(uint32_t, codec_characters, symbol) == in[at]) {
            return symbol;
        }
    }
    return codec_NO_SYMBOL;
#elif WITH_CHARS
    return in[at] < codec_NO_SYMBOL ? (unsigned)in[at] : codec_NO_SYMBOL;
#elif WITH_MSB
    return (unsigned)in[at / 8] >> (7 - at % 8) & 1;
#elif WITH_BITS
    return (unsigned)in[at / 8] >> at % 8 & 1;
#else
    return in[at];
#endif
}

/* Each word is the longest path through the tree that the input allows. */
static void codec_put_values(struct codec_writer *writer, const value_t *in, codec_tally count) {
    for (codec_tally start = 0; start < count;) {
        codec_tally end = start;
        size_t node = 0;
        for (size_t next = 0;
             end < count && (next = codec_child(node, codec_symbol_at(in, end))) != 0; end++) {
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
        if (end < count && (codec_AT(unsigned, codec_has_no_codeword, node / 8) >> node % 8 & 1)) {
            node = codec_child(0, codec_symbol_at(in, start));
            end = start + 1;
        }
#endif
        codec_put_word(writer, node);
        start = end;
    }
}
