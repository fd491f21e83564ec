struct codec_reader {
    const uint8_t *in;
    unsigned bit;
    unsigned end;
    int is_damaged;
    unsigned root;
    unsigned node; /* how far the current word has been given, or 0 between words */
    unsigned codeword;
};

static uint32_t codec_take(struct codec_reader *reader, unsigned len) {
    uint32_t value = 0;
    if (len > reader->end - reader->bit) {
        reader->is_damaged = 1;
        return 0;
    }
    for (unsigned bit = reader->bit + len; bit-- > reader->bit;) {
        value = value << 1 | ((unsigned)reader->in[bit / 8] >> bit % 8 & 1u);
    }
    reader->bit += len;
    return value;
}

/* Codewords number the words in sorted order. So a word lies beneath the last child whose own
 * codeword is not higher. */
static unsigned codec_take_symbol(struct codec_reader *reader, unsigned field) {
    unsigned node = reader->node;
    if (!node) {
        node = reader->root = codec_AT(unsigned, codec_root, field);
        reader->codeword = (unsigned)codec_take(reader, codec_CODEWORD_BITS);
    }
    for (unsigned symbol = codec_ESCAPE + 1; symbol-- > 0;) {
        const unsigned child = codec_child(reader->root, node, symbol);
        const unsigned codeword = codec_AT(unsigned, codec_node_codeword, child);
        if (child && codeword <= reader->codeword) {
            const unsigned symbols = codec_AT(unsigned, codec_node_symbols, child);
            reader->node = codeword == reader->codeword && symbols != 0xFF ? 0 : child;
            /* A leaf that is not the word shows an unassigned codeword. */
            reader->is_damaged |= reader->node && !symbols;
            return symbol;
        }
    }
    reader->is_damaged = 1;
    return 0;
}

static uint32_t codec_unfold(uint32_t residual) {
    return residual & 1 ? ~(residual >> 1) : residual >> 1;
}

static void codec_take_value(struct codec_reader *reader, const struct codec_history *history,
                             unsigned field, int is_first, struct codec_values *values) {
    const uint32_t base = is_first ? history->last[field] : codec_prediction(history, field);
    values->bits[field] = 0;
    values->is_missing[field] = 0;
    if (is_first) {
        const uint32_t distance = codec_take(reader, codec_AT(unsigned, codec_start_bits, field));
        if (distance != codec_start_escape(field)) {
            values->bits[field] = base + distance;
            return;
        }
    } else {
        const unsigned symbol = codec_take_symbol(reader, field);
        if (symbol != codec_ESCAPE && history->was_missing[field]) {
            reader->is_damaged |= symbol != 0;
            values->is_missing[field] = 1;
            return;
        }
        if (symbol != codec_ESCAPE) {
            const unsigned len = codec_raw_bits(field, symbol);
            values->bits[field] =
                base + codec_unfold(codec_take(reader, len) | (uint32_t)(symbol > 0) << len);
            return;
        }
    }
    if (codec_take(reader, codec_AT(unsigned, codec_is_optional, field))) {
        values->is_missing[field] = 1;
        return;
    }
    const unsigned top = (unsigned)codec_take(reader, codec_TOP_BITS);
    values->bits[field] =
        base + codec_unfold(codec_take(reader, top ? top : 1) | (uint32_t)(top > 0) << top);
}

#if WITH_SIGNED
static int32_t codec_signed(uint32_t bits) {
    return bits >> 31 ? -(int32_t)~bits - 1 : (int32_t)bits;
}
#endif

ptrdiff_t codec_decode(const uint8_t *in, size_t len, codec_row *rows, size_t room) {
    if (len < (codec_HEADER_BITS + 7) / 8 + (codec_HEADER_BITS == 0)) {
        return CODEC_ERROR_DAMAGED;
    }
    struct codec_reader reader = {NULL, 8u * codec_CHECK_BYTES, 0, 0, 0, 0, 0};
    reader.in = in;
    reader.end = 8 * (unsigned)(len < CODEC_MAX_PACKET_LEN ? len : CODEC_MAX_PACKET_LEN);
    const size_t count = (size_t)codec_take(&reader, codec_COUNT_BITS) + codec_FEWEST_ROWS;
    reader.is_damaged = count > CODEC_MAX_ROWS;
    struct codec_history history;
    codec_forget(&history);
    for (size_t number = 0; number < count && !reader.is_damaged; number++) {
        struct codec_values values;
        for (unsigned field = 0; field < CODEC_FIELDS; field++) {
            codec_take_value(&reader, &history, field, number == 0, &values);
        }
        codec_remember(&history, &values, number == 0);
        if (number >= room) {
            continue;
        }
        codec_row *row = &rows[number];
#include "to_row.h"
    }
    /* Only its rows show where a packet ends, and so which bytes the check covers. */
    const uint32_t last_bits = codec_take(&reader, (8 - reader.bit % 8) % 8);
    int is_damaged = reader.is_damaged || last_bits != 0;
    for (size_t at = reader.bit / 8; at < len; at++) {
        is_damaged |= in[at] != 0x00 && in[at] != 0xFF;
    }
#if WITH_CHECK
    if (in[0] != codec_check(in, is_damaged ? len : reader.bit / 8)) {
        return CODEC_ERROR_CHECK;
    }
#endif
    if (is_damaged) {
        return CODEC_ERROR_DAMAGED;
    }
    return count > room ? CODEC_ERROR_ROOM : (ptrdiff_t)count;
}
