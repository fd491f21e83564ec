static void codec_store(value_t *out, size_t at, uint32_t bits) {
#if WITH_FLOAT
    for (size_t byte = 0; byte < sizeof bits; byte++) {
        ((unsigned char *)&out[at])[byte] = ((const unsigned char *)&bits)[byte];
    }
#else
    ((unsigned_t *)out)[at] = (unsigned_t)bits;
#endif
}

/* Until its block is finished, a value's place holds as much of its residual as has been read. */
static void codec_add_bits(value_t *out, const struct codec_block *block, unsigned place,
                           uint32_t bits) {
    size_t at = block->start + (size_t)place * codec_CHANNELS;
    codec_store(out, at, codec_load(out, at) + bits);
}

/* Turns a residual into its value, once the values before it are there. */
#if WITH_DIFFERENCES
static void codec_restore(value_t *out, size_t at, uint32_t residual, size_t order) {
    uint32_t difference = residual >> 1 ^ (0 - (residual & 1));
#if WITH_SIGNED
    codec_store(out, at, difference + codec_prediction(out, at, order));
#else
    codec_store(out, at, order > 0 ? difference + codec_prediction(out, at, order) : residual);
#endif
}
#else
static void codec_restore(value_t *out, size_t at, uint32_t residual) {
#if !WITH_SHIFTS
    codec_store(out, at, residual >> 1 | residual << (codec_VALUE_BITS - 1));
#elif WITH_SIGNED
    codec_store(out, at, residual >> 1 ^ (0 - (residual & 1)));
#else
    codec_store(out, at, residual);
#endif
}
#endif

#if WITH_LONE
/* The place of a number's highest bit, then the bits below that. Gives it shifted left. */
static uint32_t codec_take_lone(struct codec_reader *reader, unsigned shift) {
    unsigned top = (unsigned)codec_take(reader, codec_SHIFT_BITS);
    if (top + shift >= codec_VALUE_BITS) {
        codec_fail(reader, CODEC_ERROR_DAMAGED);
        return 0;
    }
    return (top ? codec_take(reader, top) | (uint32_t)1 << top : codec_take(reader, 1)) << shift;
}

#endif
#if WITH_SHIFTS
#if !WITH_OUTLIERS
/* Elias's gamma code of one more than a number. Gives the number shifted left. */
static uint32_t codec_take_gamma(struct codec_reader *reader, unsigned shift) {
    unsigned top = 0;
    while (!codec_take(reader, 1)) {
        if (++top + shift >= codec_VALUE_BITS) {
            codec_fail(reader, CODEC_ERROR_DAMAGED);
            return 0;
        }
    }
    return ((codec_take(reader, top) | (uint32_t)1 << top) - 1) << shift;
}

#endif
#endif
static void codec_take_head(struct codec_reader *reader, struct codec_block *block) {
#if WITH_SHIFTS
    block->shift = (unsigned)codec_take(reader, codec_SHIFT_BITS);
#if WITH_ZERO_BITS
    block->dropped = codec_take(reader, 1) ? codec_ZERO_BITS : 0;
#endif
#elif WITH_ZERO_BITS
    block->dropped = codec_take(reader, 1) ? codec_ZERO_BITS : 0;
    block->shift = codec_RAW_BITS - block->dropped;
#else
    (void)reader;
    block->shift = codec_RAW_BITS;
#endif
}

static void codec_take_planes(struct codec_reader *reader, value_t *out,
                              const struct codec_block *block) {
    for (unsigned place = 0; place < block->len; place++) {
        codec_store(out, block->start + (size_t)place * codec_CHANNELS, 0);
    }
    for (unsigned done = 0; block->len == codec_BLOCK_LEN && done < block->shift;) {
        unsigned width = codec_slice_width(block->shift - done);
        for (unsigned bit = 0; bit < codec_BLOCK_LEN * width; bit += width) {
            codec_add_bits(out, block, codec_slice_place(bit), codec_take(reader, width) << done);
        }
        done += width;
    }
}

static void codec_take_rests(struct codec_reader *reader, value_t *out,
                             const struct codec_block *block) {
    for (unsigned place = 0; place < block->len % codec_BLOCK_LEN; place++) {
        codec_add_bits(out, block, place, codec_take(reader, block->shift));
    }
#if WITH_WINDOW
    /* Whether the escapes' exponents are listed, or all 0. It is read at the first escape. */
    int are_listed = -1;
#endif
    for (unsigned place = 0; place < block->len; place++) {
        size_t at = block->start + (size_t)place * codec_CHANNELS;
        uint32_t residual = codec_load(out, at);
#if WITH_SHIFTS
        if (residual >> block->shift == codec_ESCAPE) {
#if WITH_OUTLIERS
            residual = (residual + codec_take_lone(reader, block->shift)) & codec_VALUE_MASK;
#else
            residual = (residual + codec_take_gamma(reader, block->shift)) & codec_VALUE_MASK;
#endif
        }
#elif WITH_WINDOW
        const uint32_t symbol = residual >> block->shift;
        uint32_t exponent = codec_TOP_EXPONENT - symbol;
        if (symbol == codec_ESCAPE) {
            are_listed = are_listed < 0 ? (int)codec_take(reader, 1) : are_listed;
            exponent =
                are_listed && codec_take(reader, 1) ? codec_take(reader, codec_EXPONENT_BITS) : 0;
        }
        residual ^= (symbol ^ exponent) << block->shift;
#endif
#if WITH_ZERO_BITS
        residual = codec_add_zeros(residual, block->dropped);
#endif
#if WITH_DIFFERENCES
        codec_restore(out, at, residual, codec_DIFFERENCES);
#else
        codec_restore(out, at, residual);
#endif
    }
}

/* Reads the chunk that starts at `block`, and moves that on to the next chunk. */
static void codec_take_chunk(struct codec_reader *reader, value_t *out, size_t count,
                             struct codec_block *block) {
    const size_t start = block->start;
    const size_t channel = block->channel;
    struct codec_reader first_head;
    first_head = *reader;
    struct codec_word word = {0, 0};
    for (int part = codec_HEADS; part <= codec_RESTS && !reader->error; part++) {
        /* Each pass reads the heads again, since there is no RAM to keep them in. */
        struct codec_reader heads;
        heads = first_head;
        codec_place_block(block, start, channel, count);
        for (unsigned done = 0; done < codec_CHUNK_BLOCKS && block->len > 0; done++) {
            codec_take_head(part == codec_HEADS ? reader : &heads, block);
            if (part == codec_PLANES) {
                codec_take_planes(reader, out, block);
            } else if (part == codec_SYMBOLS) {
                for (unsigned place = 0; place < block->len; place++) {
                    uint32_t symbol = codec_take_symbol(reader, &word);
                    codec_add_bits(out, block, place, symbol << block->shift);
                }
            } else if (part == codec_RESTS) {
                codec_take_rests(reader, out, block);
            }
            codec_next_block(block, count);
        }
        if (part != codec_SYMBOLS) {
            codec_take_padding(reader);
        }
    }
}

static void codec_take_values(struct codec_reader *reader, value_t *out, size_t count) {
#if WITH_DIFFERENCES
    for (size_t at = 0; at < count && at < codec_DIFFERENCES * codec_CHANNELS; at++) {
        codec_restore(out, at, codec_take_lone(reader, 0), at / codec_CHANNELS);
    }
#endif
    struct codec_block block;
    codec_place_block(&block, codec_DIFFERENCES * codec_CHANNELS, 0, count);
    while (block.len > 0 && !reader->error) {
        codec_take_chunk(reader, out, count, &block);
    }
}
