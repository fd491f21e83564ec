/* Each value gives a residual: an unsigned number whose high bits are a symbol, and whose low bits
 * are stored raw. A block is up to 64 residuals of one channel that have as many raw bits. A chunk
 * is up to 128 blocks, and is stored in these parts, each a pass over its blocks. */
enum codec_part { codec_HEADS, codec_PLANES, codec_SYMBOLS, codec_RESTS };
#define codec_BLOCK_LEN 64u
#define codec_CHUNK_BLOCKS 128u
#define codec_VALUE_MASK (UINT32_MAX >> (32 - codec_VALUE_BITS))
#if WITH_SHIFTS

/* The symbol for every quotient from this up. What it leaves out follows the codewords. */
#define codec_ESCAPE 15u
#elif WITH_WINDOW
/* The symbol for every exponent outside the window. Those exponents follow the codewords. */
#define codec_ESCAPE 15u
#define codec_EXPONENT_BITS (codec_VALUE_BITS - codec_RAW_BITS)
#endif

struct codec_block {
    size_t start; /* the index of the first value */
    size_t channel;
    unsigned len;   /* 0 past the last block */
    unsigned shift; /* the raw bits of each residual */
#if WITH_ZERO_BITS
    unsigned dropped; /* the zero bits that were left out first */
#endif
};

/* Moves to the block that starts at `start`, in a message of `count` values. */
static void codec_place_block(struct codec_block *block, size_t start, size_t channel,
                              size_t count) {
    size_t rows = start < count ? (count - start - 1) / codec_CHANNELS + 1 : 0;
    block->start = start;
    block->channel = channel;
    block->len = rows < codec_BLOCK_LEN ? (unsigned)rows : codec_BLOCK_LEN;
}

static void codec_next_block(struct codec_block *block, size_t count) {
#if WITH_CHANNELS
    if (block->channel + 1 < codec_CHANNELS) {
        codec_place_block(block, block->start + 1, block->channel + 1, count);
        return;
    }
#endif
    const size_t next = block->start - block->channel + (size_t)block->len * codec_CHANNELS;
    codec_place_block(block, block->len < codec_BLOCK_LEN ? count : next, 0, count);
}

/* A whole block's raw bits are cut into slices, each the widest of 8, 4, 2 and 1 bits that fits. */
static unsigned codec_slice_width(unsigned left) {
    return left >= 8 ? 8 : left >= 4 ? 4 : left >= 2 ? 2 : 1;
}

/* Which residual the field at `bit` of a slice belongs to. */
static unsigned codec_slice_place(unsigned bit) {
    return bit / 8 + bit % 8 * 8;
}

static uint32_t codec_load(const value_t *values, size_t at) {
#if WITH_FLOAT
    /* Never as a float, which could change a NaN. */
    uint32_t bits = 0;
    for (size_t byte = 0; byte < sizeof bits; byte++) {
        ((unsigned char *)&bits)[byte] = ((const unsigned char *)&values[at])[byte];
    }
    return bits;
#else
    return (uint32_t)values[at] & codec_VALUE_MASK;
#endif
}

#if WITH_DIFFERENCES
/* What the channel's earlier values contribute to the difference of that order. */
static uint32_t codec_prediction(const value_t *values, size_t at, size_t order) {
    uint32_t last = order > 0 ? codec_load(values, at - codec_CHANNELS) : 0;
    if (codec_DIFFERENCES < 2 || order < 2) {
        return last;
    }
    uint32_t step = last - codec_load(values, at - 2 * codec_CHANNELS);
    if (codec_DIFFERENCES < 3 || order < 3) {
        return last + step;
    }
    return 3 * step + codec_load(values, at - 3 * codec_CHANNELS);
}

#endif
#if WITH_ZERO_BITS
/* Gives a residual back the zero bits that its block left out. */
static uint32_t codec_add_zeros(uint32_t residual, unsigned count) {
#if !WITH_SHIFTS
    uint32_t sign = residual & 1;
    return ((residual ^ sign) << count | sign) & codec_VALUE_MASK;
#elif WITH_FOLDING
    /* Folding turned a negative difference's zeros into ones. */
    uint32_t sign = residual & 1;
    return (((residual + sign) << count) - sign) & codec_VALUE_MASK;
#else
    return residual << count & codec_VALUE_MASK;
#endif
}
#endif
