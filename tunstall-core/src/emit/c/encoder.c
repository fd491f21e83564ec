#include "tree.h"

struct codec_writer {
    uint8_t *out; /* NULL to try whether a message fits */
    size_t room;
    size_t len;
    unsigned held; /* the bits of the unfinished byte */
    unsigned used;
    int error;
};

/* Appends the low `width` bits of `value`. */
static void codec_put(struct codec_writer *writer, uint32_t value, unsigned width) {
    while (width > 0) {
        unsigned part = width < 8 - writer->used ? width : 8 - writer->used;
        writer->held |= ((unsigned)value & ((1u << part) - 1)) << writer->used;
        writer->used += part;
        value >>= part;
        width -= part;
        if (writer->used < 8) {
            return;
        }
        if (writer->len == writer->room) {
            writer->error = CODEC_ERROR_ROOM;
        } else if (writer->out) {
            writer->out[writer->len++] = (uint8_t)writer->held;
        } else {
            writer->len++;
        }
        writer->held = writer->used = 0;
    }
}

static void codec_put_padding(struct codec_writer *writer) {
    codec_put(writer, 0, (8 - writer->used) % 8);
}

/* The node that `symbol` leads to from `node`, or 0. Node 0 is the root. */
static size_t codec_child(size_t node, unsigned symbol) {
    size_t low = codec_AT(size_t, codec_first_child, node);
    size_t high = codec_AT(size_t, codec_first_child, node + 1);
    while (low < high) {
        size_t middle = low + (high - low) / 2;
        unsigned found = codec_AT(unsigned, codec_node_symbol, middle);
        if (found == symbol) {
            return middle;
        }
        if (found < symbol) {
            low = middle + 1;
        } else {
            high = middle;
        }
    }
    return 0;
}

static void codec_put_word(struct codec_writer *writer, size_t node) {
    codec_put(writer, codec_AT(uint32_t, codec_node_codeword, node), codec_CODEWORD_BITS);
}

#if WITH_NUMBERS
#include "put_numbers.c"
#else
#include "put_symbols.c"
#endif

static ptrdiff_t codec_put_message(const value_t *in, size_t count, uint8_t *out, size_t room) {
    struct codec_writer writer;
    writer.out = out;
    writer.room = room;
    writer.len = writer.held = writer.used = 0;
    writer.error = 0;
#if WITH_BITS
    codec_tally symbols = (codec_tally)count * 8;
    if (symbols / 8 != count) {
        return CODEC_ERROR_ROOM;
    }
#else
    codec_tally symbols = count;
#endif
    codec_tally rest = symbols;
    for (; rest > 0x7F; rest >>= 7) {
        codec_put(&writer, (uint8_t)(rest | 0x80), 8);
    }
    codec_put(&writer, (uint8_t)rest, 8);
    codec_put_values(&writer, in, symbols);
#if WITH_SYMBOLS
    if (writer.error == CODEC_ERROR_SYMBOL) {
        return writer.error;
    }
#endif
    codec_put_padding(&writer);
    return writer.error ? writer.error : (ptrdiff_t)writer.len;
}

ptrdiff_t codec_encode(const value_t *in, size_t count, uint8_t *out, size_t room) {
    return codec_put_message(in, count, out, out ? room : 0);
}

/* Finds how much fits by doubling and then halving. */
ptrdiff_t codec_fill(const value_t *in, size_t count, uint8_t *packet, size_t room, size_t *read) {
    *read = 0;
#if WITH_CHANNELS
    const size_t row_len = codec_CHANNELS;
    if (count > 0 && count < row_len) {
        return CODEC_ERROR_ROW;
    }
#else
    const size_t row_len = 1;
#endif
    const size_t rows = count / row_len;
    size_t fitting = rows > 0 ? 1 : 0;
    size_t too_many = 0;
    while (too_many ? too_many - fitting > 1 : fitting < rows) {
        size_t trial = fitting + (too_many - fitting) / 2;
        if (!too_many) {
            trial = 2 * fitting > room ? 2 * fitting : room;
            trial = trial < rows ? trial : rows;
        }
        if (codec_put_message(in, trial * row_len, NULL, room) >= 0) {
            fitting = trial;
        } else {
            too_many = trial;
        }
    }
#if WITH_SYMBOLS
    if (too_many && !codec_child(0, codec_symbol_at(in, fitting))) {
        return CODEC_ERROR_SYMBOL;
    }
#endif
    ptrdiff_t len = codec_encode(in, fitting * row_len, packet, room);
    *read = len < 0 ? 0 : fitting * row_len;
    return len;
}
