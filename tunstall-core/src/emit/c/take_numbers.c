static void store(value_t *out, size_t at, uint32_t bits) {
#if WITH_FLOAT
    for (size_t byte = 0; byte < sizeof bits; byte++) {
        ((unsigned char *)&out[at])[byte] = ((const unsigned char *)&bits)[byte];
    }
#else
    ((unsigned_t *)out)[at] = (unsigned_t)bits;
#endif
}

/* Until its block is finished, a value's place holds as much of its residual as has been read. */
static void add_bits(value_t *out, const struct block *block, unsigned place, uint32_t bits) {
    size_t at = block->start + (size_t)place * CHANNELS;
    store(out, at, load(out, at) + bits);
}

/* Turns a residual into its value, once the values before it are there. */
#if WITH_DIFFERENCES
static void restore(value_t *out, size_t at, uint32_t residual, size_t order) {
    uint32_t difference = residual >> 1 ^ (0 - (residual & 1));
#if WITH_SIGNED
    store(out, at, difference + prediction(out, at, order));
#else
    store(out, at, order > 0 ? difference + prediction(out, at, order) : residual);
#endif
}
#else
static void restore(value_t *out, size_t at, uint32_t residual) {
#if !WITH_SHIFTS
    store(out, at, residual >> 1 | residual << (VALUE_BITS - 1));
#elif WITH_SIGNED
    store(out, at, residual >> 1 ^ (0 - (residual & 1)));
#else
    store(out, at, residual);
#endif
}
#endif

#if WITH_LONE
/* The place of a number's highest bit, then the bits below that. Gives it shifted left. */
static uint32_t take_lone(struct reader *reader, unsigned shift) {
    unsigned top = (unsigned)take(reader, SHIFT_BITS);
    if (top + shift >= VALUE_BITS) {
        fail(reader, CODEC_ERROR_DAMAGED);
        return 0;
    }
    return (top ? take(reader, top) | (uint32_t)1 << top : take(reader, 1)) << shift;
}

#endif
#if WITH_SHIFTS
#if !WITH_OUTLIERS
/* Elias's gamma code of one more than a number. Gives the number shifted left. */
static uint32_t take_gamma(struct reader *reader, unsigned shift) {
    unsigned top = 0;
    while (!take(reader, 1)) {
        if (++top + shift >= VALUE_BITS) {
            fail(reader, CODEC_ERROR_DAMAGED);
            return 0;
        }
    }
    return ((take(reader, top) | (uint32_t)1 << top) - 1) << shift;
}

#endif
#endif
static void take_head(struct reader *reader, struct block *block) {
#if WITH_SHIFTS
    block->shift = (unsigned)take(reader, SHIFT_BITS);
#if WITH_ZERO_BITS
    block->dropped = take(reader, 1) ? ZERO_BITS : 0;
#endif
#elif WITH_ZERO_BITS
    block->dropped = take(reader, 1) ? ZERO_BITS : 0;
    block->shift = RAW_BITS - block->dropped;
#else
    (void)reader;
    block->shift = RAW_BITS;
#endif
}

static void take_planes(struct reader *reader, value_t *out, const struct block *block) {
    for (unsigned place = 0; place < block->len; place++) {
        store(out, block->start + (size_t)place * CHANNELS, 0);
    }
    for (unsigned done = 0; block->len == BLOCK_LEN && done < block->shift;) {
        unsigned width = slice_width(block->shift - done);
        for (unsigned bit = 0; bit < BLOCK_LEN * width; bit += width) {
            add_bits(out, block, slice_place(bit), take(reader, width) << done);
        }
        done += width;
    }
}

static void take_rests(struct reader *reader, value_t *out, const struct block *block) {
    for (unsigned place = 0; place < block->len % BLOCK_LEN; place++) {
        add_bits(out, block, place, take(reader, block->shift));
    }
    for (unsigned place = 0; place < block->len; place++) {
        size_t at = block->start + (size_t)place * CHANNELS;
        uint32_t residual = load(out, at);
#if WITH_SHIFTS
        if (residual >> block->shift == ESCAPE) {
#if WITH_OUTLIERS
            residual = (residual + take_lone(reader, block->shift)) & VALUE_MASK;
#else
            residual = (residual + take_gamma(reader, block->shift)) & VALUE_MASK;
#endif
        }
#endif
#if WITH_ZERO_BITS
        residual = add_zeros(residual, block->dropped);
#endif
#if WITH_DIFFERENCES
        restore(out, at, residual, DIFFERENCES);
#else
        restore(out, at, residual);
#endif
    }
}

/* Reads the chunk that starts at `block`, and moves that on to the next chunk. */
static void take_chunk(struct reader *reader, value_t *out, size_t count, struct block *block) {
    const size_t start = block->start;
    const size_t channel = block->channel;
    const struct reader first_head = *reader;
    struct word word = {0, 0};
    for (int part = HEADS; part <= RESTS && !reader->error; part++) {
        /* Each pass reads the heads again, since there is no RAM to keep them in. */
        struct reader heads = first_head;
        place_block(block, start, channel, count);
        for (unsigned done = 0; done < CHUNK_BLOCKS && block->len > 0; done++) {
            take_head(part == HEADS ? reader : &heads, block);
            if (part == PLANES) {
                take_planes(reader, out, block);
            } else if (part == SYMBOLS) {
                for (unsigned place = 0; place < block->len; place++) {
                    uint32_t symbol = take_symbol(reader, &word);
                    add_bits(out, block, place, symbol << block->shift);
                }
            } else if (part == RESTS) {
                take_rests(reader, out, block);
            }
            next_block(block, count);
        }
        if (part != SYMBOLS) {
            take_padding(reader);
        }
    }
}

static void take_values(struct reader *reader, value_t *out, size_t count) {
#if WITH_DIFFERENCES
    for (size_t at = 0; at < count && at < DIFFERENCES * CHANNELS; at++) {
        restore(out, at, take_lone(reader, 0), at / CHANNELS);
    }
#endif
    struct block block;
    place_block(&block, DIFFERENCES * CHANNELS, 0, count);
    while (block.len > 0 && !reader->error) {
        take_chunk(reader, out, count, &block);
    }
}
