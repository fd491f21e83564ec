static uint32_t codec_to_residual(uint32_t difference) {
#if !WITH_SHIFTS
    /* The sign goes to the bottom, which leaves the exponent on top. */
    return (difference << 1 | difference >> (codec_VALUE_BITS - 1)) & codec_VALUE_MASK;
#elif WITH_FOLDING
    /* 0, -1, 1, -2 become 0, 1, 2, 3. */
    return (difference << 1 ^ (0 - (difference >> (codec_VALUE_BITS - 1)))) & codec_VALUE_MASK;
#else
    return difference;
#endif
}

#if WITH_DIFFERENCES
static uint32_t codec_whole_residual(const value_t *in, size_t at, size_t order) {
    uint32_t difference = (codec_load(in, at) - codec_prediction(in, at, order)) & codec_VALUE_MASK;
#if WITH_SIGNED
    return codec_to_residual(difference);
#else
    return order > 0 ? codec_to_residual(difference) : difference;
#endif
}

#endif
#if WITH_ZERO_BITS
static uint32_t codec_drop_zeros(uint32_t whole, unsigned count) {
#if WITH_SHIFTS
    return whole >> count;
#else
    return whole >> count | (whole & 1);
#endif
}

#endif
static uint32_t codec_residual_at(const value_t *in, const struct codec_block *block,
                                  unsigned place) {
    size_t at = block->start + (size_t)place * codec_CHANNELS;
#if WITH_DIFFERENCES
    uint32_t whole = codec_whole_residual(in, at, codec_DIFFERENCES);
#else
    uint32_t whole = codec_to_residual(codec_load(in, at));
#endif
#if WITH_ZERO_BITS
    return codec_drop_zeros(whole, block->dropped);
#else
    return whole;
#endif
}

#if WITH_SHIFTS
/* Three times the sum of a block's residuals, each taken as `cap` at most. */
static sum_t codec_weight(const value_t *in, const struct codec_block *block, sum_t cap) {
    sum_t sum = 0;
    for (unsigned place = 0; place < block->len; place++) {
        sum_t residual = codec_residual_at(in, block, place);
        sum += residual < cap ? residual : cap;
    }
    return 3 * sum;
}

#endif
/* Chooses how a block is stored. Each pass does so again, since there is no RAM to keep it in. */
static void codec_choose_shift(const value_t *in, struct codec_block *block) {
#if WITH_ZERO_BITS
    uint32_t lost = 0;
    block->dropped = 0;
    for (unsigned place = 0; place < block->len; place++) {
        uint32_t whole = codec_residual_at(in, block, place);
        lost |= whole ^ codec_add_zeros(codec_drop_zeros(whole, codec_ZERO_BITS), codec_ZERO_BITS);
    }
    block->dropped = lost ? 0 : codec_ZERO_BITS;
#endif
#if WITH_SHIFTS
    const sum_t whole_weight = codec_weight(in, block, codec_VALUE_MASK);
    sum_t room = (sum_t)codec_QUARTERS * block->len;
    for (block->shift = 0; whole_weight > room && block->shift < codec_VALUE_BITS - 1;
         block->shift++) {
        room *= 2;
    }
#if WITH_OUTLIERS
    /* An outlier counts for no more than an escape does. */
    while (block->shift > 0 &&
           codec_weight(in, block, (sum_t)codec_ESCAPE << (block->shift - 1)) <= room / 2) {
        room /= 2;
        block->shift--;
    }
#endif
#elif WITH_ZERO_BITS
    block->shift = codec_RAW_BITS - block->dropped;
#else
    (void)in;
    block->shift = codec_RAW_BITS;
#endif
}

#if WITH_SHIFTS
static unsigned codec_highest_bit(uint32_t number) {
    unsigned top = 0;
    while (number >>= 1) {
        top++;
    }
    return top;
}

#endif
#if WITH_LONE
/* A number of any size: the place of its highest bit, then the bits below that. */
static void codec_put_lone(struct codec_writer *writer, uint32_t number) {
    unsigned top = codec_highest_bit(number);
    codec_put(writer, top, codec_SHIFT_BITS);
    codec_put(writer, number, top ? top : 1);
}

#endif
static void codec_put_planes(struct codec_writer *writer, const value_t *in,
                             const struct codec_block *block) {
    for (unsigned done = 0; block->len == codec_BLOCK_LEN && done < block->shift;) {
        unsigned width = codec_slice_width(block->shift - done);
        for (unsigned bit = 0; bit < codec_BLOCK_LEN * width; bit += width) {
            codec_put(writer, codec_residual_at(in, block, codec_slice_place(bit)) >> done, width);
        }
        done += width;
    }
}

#if WITH_WINDOW
static unsigned codec_window_symbol(uint32_t exponent) {
    uint32_t below = codec_TOP_EXPONENT - exponent;
    return below < codec_ESCAPE ? (unsigned)below : codec_ESCAPE;
}

/* A block with escapes says whether any has an exponent other than 0, and if so lists them all. */
static void codec_put_exponents(struct codec_writer *writer, const value_t *in,
                                const struct codec_block *block) {
    int has_escapes = 0;
    uint32_t all = 0;
    for (unsigned place = 0; place < block->len; place++) {
        uint32_t exponent = codec_residual_at(in, block, place) >> block->shift;
        if (codec_window_symbol(exponent) == codec_ESCAPE) {
            has_escapes = 1;
            all |= exponent;
        }
    }
    if (has_escapes) {
        codec_put(writer, all > 0, 1);
    }
    for (unsigned place = 0; all > 0 && place < block->len; place++) {
        uint32_t exponent = codec_residual_at(in, block, place) >> block->shift;
        if (codec_window_symbol(exponent) == codec_ESCAPE) {
            codec_put(writer, exponent << 1 | (exponent > 0),
                      exponent > 0 ? codec_EXPONENT_BITS + 1 : 1);
        }
    }
}
#endif

/* Walks on from `node`, and returns the node of the unfinished word. */
static size_t codec_put_symbols(struct codec_writer *writer, const value_t *in,
                                const struct codec_block *block, size_t node) {
    for (unsigned place = 0; place < block->len; place++) {
        uint32_t quotient = codec_residual_at(in, block, place) >> block->shift;
#if WITH_SHIFTS
        unsigned symbol = quotient < codec_ESCAPE ? (unsigned)quotient : codec_ESCAPE;
#elif WITH_WINDOW
        unsigned symbol = codec_window_symbol(quotient);
#else
        unsigned symbol = (unsigned)quotient;
#endif
        size_t next = codec_child(node, symbol);
        if (!next) {
            codec_put_word(writer, node);
            next = codec_child(0, symbol);
        }
        node = next;
    }
    return node;
}

static void codec_put_rests(struct codec_writer *writer, const value_t *in,
                            const struct codec_block *block) {
    for (unsigned place = 0; place < block->len % codec_BLOCK_LEN; place++) {
        codec_put(writer, codec_residual_at(in, block, place), block->shift);
    }
#if WITH_SHIFTS
    for (unsigned place = 0; place < block->len; place++) {
        uint32_t quotient = codec_residual_at(in, block, place) >> block->shift;
        if (quotient >= codec_ESCAPE) {
#if WITH_OUTLIERS
            codec_put_lone(writer, quotient - codec_ESCAPE);
#else
            /* Elias's gamma code. */
            unsigned top = codec_highest_bit(quotient - codec_ESCAPE + 1);
            codec_put(writer, (uint32_t)1 << top, top + 1);
            codec_put(writer, quotient - codec_ESCAPE + 1, top);
#endif
        }
    }
#elif WITH_WINDOW
    codec_put_exponents(writer, in, block);
#endif
}

/* Writes one part of the chunk that starts at `block`, and moves that on to the next chunk. */
static void codec_put_part(struct codec_writer *writer, const value_t *in, size_t count,
                           struct codec_block *block, int part) {
    size_t node = 0;
    for (unsigned done = 0; done < codec_CHUNK_BLOCKS && block->len > 0; done++) {
        codec_choose_shift(in, block);
        if (part == codec_PLANES) {
            codec_put_planes(writer, in, block);
        } else if (part == codec_SYMBOLS) {
            node = codec_put_symbols(writer, in, block, node);
        } else if (part == codec_RESTS) {
            codec_put_rests(writer, in, block);
#if WITH_SHIFTS || WITH_ZERO_BITS
        } else {
#endif
#if WITH_SHIFTS
            codec_put(writer, block->shift, codec_SHIFT_BITS);
#endif
#if WITH_ZERO_BITS
            codec_put(writer, block->dropped > 0, 1);
#endif
        }
        codec_next_block(block, count);
    }
    if (part == codec_SYMBOLS) {
        codec_put_word(writer, node);
    } else {
        codec_put_padding(writer);
    }
}

static void codec_put_values(struct codec_writer *writer, const value_t *in, size_t count) {
#if WITH_DIFFERENCES
    /* These have too few values before them to be in a block. */
    for (size_t at = 0; at < count && at < codec_DIFFERENCES * codec_CHANNELS; at++) {
        codec_put_lone(writer, codec_whole_residual(in, at, at / codec_CHANNELS));
    }
#endif
    struct codec_block block;
    codec_place_block(&block, codec_DIFFERENCES * codec_CHANNELS, 0, count);
    while (block.len > 0) {
        const size_t start = block.start;
        const size_t channel = block.channel;
        for (int part = codec_HEADS; part <= codec_RESTS && !writer->error; part++) {
            codec_place_block(&block, start, channel, count);
            codec_put_part(writer, in, count, &block, part);
        }
        if (writer->error) {
            return;
        }
    }
}
