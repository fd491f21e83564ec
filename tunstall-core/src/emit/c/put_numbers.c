static uint32_t to_residual(uint32_t difference) {
#if !WITH_SHIFTS
    /* The sign goes to the bottom, which leaves the exponent on top. */
    return (difference << 1 | difference >> (VALUE_BITS - 1)) & VALUE_MASK;
#elif WITH_FOLDING
    /* 0, -1, 1, -2 become 0, 1, 2, 3. */
    return (difference << 1 ^ (0 - (difference >> (VALUE_BITS - 1)))) & VALUE_MASK;
#else
    return difference;
#endif
}

#if WITH_DIFFERENCES
static uint32_t whole_residual(const value_t *in, size_t at, size_t order) {
    uint32_t difference = (load(in, at) - prediction(in, at, order)) & VALUE_MASK;
#if WITH_SIGNED
    return to_residual(difference);
#else
    return order > 0 ? to_residual(difference) : difference;
#endif
}

#endif
#if WITH_ZERO_BITS
static uint32_t drop_zeros(uint32_t whole, unsigned count) {
#if WITH_SHIFTS
    return whole >> count;
#else
    return whole >> count | (whole & 1);
#endif
}

#endif
static uint32_t residual_at(const value_t *in, const struct block *block, unsigned place) {
    size_t at = block->start + (size_t)place * CHANNELS;
#if WITH_DIFFERENCES
    uint32_t whole = whole_residual(in, at, DIFFERENCES);
#else
    uint32_t whole = to_residual(load(in, at));
#endif
#if WITH_ZERO_BITS
    return drop_zeros(whole, block->dropped);
#else
    return whole;
#endif
}

#if WITH_SHIFTS
/* Three times the sum of a block's residuals, each taken as `cap` at most. */
static sum_t weight(const value_t *in, const struct block *block, sum_t cap) {
    sum_t sum = 0;
    for (unsigned place = 0; place < block->len; place++) {
        sum_t residual = residual_at(in, block, place);
        sum += residual < cap ? residual : cap;
    }
    return 3 * sum;
}

#endif
/* Chooses how a block is stored. Each pass does so again, since there is no RAM to keep it in. */
static void choose_shift(const value_t *in, struct block *block) {
#if WITH_ZERO_BITS
    uint32_t lost = 0;
    block->dropped = 0;
    for (unsigned place = 0; place < block->len; place++) {
        uint32_t whole = residual_at(in, block, place);
        lost |= whole ^ add_zeros(drop_zeros(whole, ZERO_BITS), ZERO_BITS);
    }
    block->dropped = lost ? 0 : ZERO_BITS;
#endif
#if WITH_SHIFTS
    const sum_t whole_weight = weight(in, block, VALUE_MASK);
    sum_t room = (sum_t)QUARTERS * block->len;
    for (block->shift = 0; whole_weight > room && block->shift < VALUE_BITS - 1; block->shift++) {
        room *= 2;
    }
#if WITH_OUTLIERS
    /* An outlier counts for no more than an escape does. */
    while (block->shift > 0 && weight(in, block, (sum_t)ESCAPE << (block->shift - 1)) <= room / 2) {
        room /= 2;
        block->shift--;
    }
#endif
#elif WITH_ZERO_BITS
    block->shift = RAW_BITS - block->dropped;
#else
    (void)in;
    block->shift = RAW_BITS;
#endif
}

#if WITH_SHIFTS
static unsigned highest_bit(uint32_t number) {
    unsigned top = 0;
    while (number >>= 1) {
        top++;
    }
    return top;
}

#endif
#if WITH_LONE
/* A number of any size: the place of its highest bit, then the bits below that. */
static void put_lone(struct writer *writer, uint32_t number) {
    unsigned top = highest_bit(number);
    put(writer, top, SHIFT_BITS);
    put(writer, number, top ? top : 1);
}

#endif
static void put_planes(struct writer *writer, const value_t *in, const struct block *block) {
    for (unsigned done = 0; block->len == BLOCK_LEN && done < block->shift;) {
        unsigned width = slice_width(block->shift - done);
        for (unsigned bit = 0; bit < BLOCK_LEN * width; bit += width) {
            put(writer, residual_at(in, block, slice_place(bit)) >> done, width);
        }
        done += width;
    }
}

/* Walks on from `node`, and returns the node of the unfinished word. */
static size_t put_symbols(struct writer *writer, const value_t *in, const struct block *block,
                          size_t node) {
    for (unsigned place = 0; place < block->len; place++) {
        uint32_t quotient = residual_at(in, block, place) >> block->shift;
#if WITH_SHIFTS
        unsigned symbol = quotient < ESCAPE ? (unsigned)quotient : ESCAPE;
#else
        unsigned symbol = (unsigned)quotient;
#endif
        size_t next = child(node, symbol);
        if (!next) {
            put_word(writer, node);
            next = child(0, symbol);
        }
        node = next;
    }
    return node;
}

static void put_rests(struct writer *writer, const value_t *in, const struct block *block) {
    for (unsigned place = 0; place < block->len % BLOCK_LEN; place++) {
        put(writer, residual_at(in, block, place), block->shift);
    }
#if WITH_SHIFTS
    for (unsigned place = 0; place < block->len; place++) {
        uint32_t quotient = residual_at(in, block, place) >> block->shift;
        if (quotient >= ESCAPE) {
#if WITH_OUTLIERS
            put_lone(writer, quotient - ESCAPE);
#else
            /* Elias's gamma code. */
            unsigned top = highest_bit(quotient - ESCAPE + 1);
            put(writer, (uint32_t)1 << top, top + 1);
            put(writer, quotient - ESCAPE + 1, top);
#endif
        }
    }
#endif
}

/* Writes one part of the chunk that starts at `block`, and moves that on to the next chunk. */
static void put_part(struct writer *writer, const value_t *in, size_t count, struct block *block,
                     int part) {
    size_t node = 0;
    for (unsigned done = 0; done < CHUNK_BLOCKS && block->len > 0; done++) {
        choose_shift(in, block);
        if (part == PLANES) {
            put_planes(writer, in, block);
        } else if (part == SYMBOLS) {
            node = put_symbols(writer, in, block, node);
        } else if (part == RESTS) {
            put_rests(writer, in, block);
#if WITH_SHIFTS || WITH_ZERO_BITS
        } else {
#endif
#if WITH_SHIFTS
            put(writer, block->shift, SHIFT_BITS);
#endif
#if WITH_ZERO_BITS
            put(writer, block->dropped > 0, 1);
#endif
        }
        next_block(block, count);
    }
    if (part == SYMBOLS) {
        put_word(writer, node);
    } else {
        put_padding(writer);
    }
}

static void put_values(struct writer *writer, const value_t *in, size_t count) {
#if WITH_DIFFERENCES
    /* These have too few values before them to be in a block. */
    for (size_t at = 0; at < count && at < DIFFERENCES * CHANNELS; at++) {
        put_lone(writer, whole_residual(in, at, at / CHANNELS));
    }
#endif
    struct block block;
    place_block(&block, DIFFERENCES * CHANNELS, 0, count);
    while (block.len > 0) {
        const size_t start = block.start;
        const size_t channel = block.channel;
        for (int part = HEADS; part <= RESTS && !writer->error; part++) {
            place_block(&block, start, channel, count);
            put_part(writer, in, count, &block, part);
        }
        if (writer->error) {
            return;
        }
    }
}
