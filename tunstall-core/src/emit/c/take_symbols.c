#if WITH_FAST
#if SIZE_MAX > UINT32_MAX
#include <string.h>

/* The words whose codewords one load of 8 bytes always holds. */
#define codec_BATCH 3u

/* Copies `COPY` bytes whatever the word's length, and moves on by that length. The pool has them
 * to spare. Returns 0, with nothing moved, for a word that is left to the plain loop. */
static inline int codec_copy_word(uint64_t *window, size_t *bit, uint8_t **out,
                                  const uint8_t *end) {
    const size_t codeword = (size_t)*window & (((size_t)1 << codec_CODEWORD_BITS) - 1);
#if WITH_UNASSIGNED
    if (codeword >= codec_WORDS) {
        return 0;
    }
#endif
    const uint8_t *word = codec_pool + codec_word_start[codeword];
    const size_t len = codec_word_len[codeword];
    memcpy(*out, word, codec_COPY);
#if WITH_LONG_WORDS
    if (len > codec_COPY) {
        if ((size_t)(end - *out) < len + codec_BATCH * codec_COPY) {
            return 0;
        }
        for (size_t done = codec_COPY; done < len; done += codec_COPY) {
            memcpy(*out + done, word + done, codec_COPY);
        }
    }
#else
    (void)end;
#endif
    *out += len;
    *window >>= codec_CODEWORD_BITS;
    *bit += codec_CODEWORD_BITS;
    return 1;
}

/* Takes whole words while the input and the output have room to spare. Returns the bytes written. */
static size_t codec_copy_words(struct codec_reader *reader, uint8_t *out, size_t count) {
    if (count < codec_BATCH * codec_COPY || reader->len < 8) {
        return 0;
    }
    const uint8_t *in = reader->in;
    const uint8_t *end = out + count;
    const size_t last_load = reader->len - 8;
    size_t bit = 8 * reader->at + reader->used;
    uint8_t *next = out;
    while (bit / 8 <= last_load && next <= end - codec_BATCH * codec_COPY) {
        const uint8_t *bytes = in + bit / 8;
        uint64_t window = (uint64_t)bytes[0] | (uint64_t)bytes[1] << 8 | (uint64_t)bytes[2] << 16 |
                          (uint64_t)bytes[3] << 24 | (uint64_t)bytes[4] << 32 |
                          (uint64_t)bytes[5] << 40 | (uint64_t)bytes[6] << 48 |
                          (uint64_t)bytes[7] << 56;
        window >>= bit % 8;
        if (!codec_copy_word(&window, &bit, &next, end) ||
            !codec_copy_word(&window, &bit, &next, end) ||
            !codec_copy_word(&window, &bit, &next, end)) {
            break;
        }
    }
    reader->at = bit / 8;
    reader->used = (unsigned)(bit % 8);
    return (size_t)(next - out);
}
#endif

#endif
static void codec_take_values(struct codec_reader *reader, value_t *out, codec_tally count) {
    struct codec_word word = {0, 0};
    codec_tally at = 0;
#if WITH_FAST
#if SIZE_MAX > UINT32_MAX
    at = codec_copy_words(reader, out, count);
#endif
#endif
    for (; at < count && !reader->error; at++) {
        unsigned symbol = codec_take_symbol(reader, &word);
#if WITH_CHAR_TABLE
        out[at] = codec_AT(uint32_t, codec_characters, symbol);
#elif WITH_MSB
        out[at / 8] = (uint8_t)((at % 8 ? out[at / 8] : 0u) | symbol << (7 - at % 8));
#elif WITH_BITS
        out[at / 8] = (uint8_t)((at % 8 ? out[at / 8] : 0u) | symbol << at % 8);
#else
        out[at] = (value_t)symbol;
#endif
    }
}
