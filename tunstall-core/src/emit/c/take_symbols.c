#if WITH_FAST
#if SIZE_MAX > UINT32_MAX
#include <string.h>

/* The words whose codewords one load of 8 bytes always holds. */
#define BATCH 3u

/* Copies `COPY` bytes whatever the word's length, and moves on by that length. The pool has them
 * to spare. Returns 0, with nothing moved, for a word that is left to the plain loop. */
static inline int copy_word(uint64_t *window, size_t *bit, uint8_t **out, const uint8_t *end) {
    const size_t codeword = (size_t)*window & (((size_t)1 << CODEWORD_BITS) - 1);
#if WITH_UNASSIGNED
    if (codeword >= WORDS) {
        return 0;
    }
#endif
    const uint8_t *word = pool + word_start[codeword];
    const size_t len = word_len[codeword];
    memcpy(*out, word, COPY);
#if WITH_LONG_WORDS
    if (len > COPY) {
        if ((size_t)(end - *out) < len + BATCH * COPY) {
            return 0;
        }
        for (size_t done = COPY; done < len; done += COPY) {
            memcpy(*out + done, word + done, COPY);
        }
    }
#else
    (void)end;
#endif
    *out += len;
    *window >>= CODEWORD_BITS;
    *bit += CODEWORD_BITS;
    return 1;
}

/* Takes whole words while the input and the output have room to spare. Returns the bytes written. */
static size_t copy_words(struct reader *reader, uint8_t *out, size_t count) {
    if (count < BATCH * COPY || reader->len < 8) {
        return 0;
    }
    const uint8_t *in = reader->in;
    const uint8_t *end = out + count;
    const size_t last_load = reader->len - 8;
    size_t bit = 8 * reader->at + reader->used;
    uint8_t *next = out;
    while (bit / 8 <= last_load && next <= end - BATCH * COPY) {
        const uint8_t *bytes = in + bit / 8;
        uint64_t window = (uint64_t)bytes[0] | (uint64_t)bytes[1] << 8 | (uint64_t)bytes[2] << 16 |
                          (uint64_t)bytes[3] << 24 | (uint64_t)bytes[4] << 32 |
                          (uint64_t)bytes[5] << 40 | (uint64_t)bytes[6] << 48 |
                          (uint64_t)bytes[7] << 56;
        window >>= bit % 8;
        if (!copy_word(&window, &bit, &next, end) || !copy_word(&window, &bit, &next, end) ||
            !copy_word(&window, &bit, &next, end)) {
            break;
        }
    }
    reader->at = bit / 8;
    reader->used = (unsigned)(bit % 8);
    return (size_t)(next - out);
}
#endif

#endif
static void take_values(struct reader *reader, value_t *out, tally count) {
    struct word word = {0, 0};
    tally at = 0;
#if WITH_FAST
#if SIZE_MAX > UINT32_MAX
    at = copy_words(reader, out, count);
#endif
#endif
    for (; at < count && !reader->error; at++) {
        unsigned symbol = take_symbol(reader, &word);
#if WITH_CHAR_TABLE
        out[at] = AT(uint32_t, characters, symbol);
#elif WITH_MSB
        out[at / 8] = (uint8_t)((at % 8 ? out[at / 8] : 0u) | symbol << (7 - at % 8));
#elif WITH_BITS
        out[at / 8] = (uint8_t)((at % 8 ? out[at / 8] : 0u) | symbol << at % 8);
#else
        out[at] = (value_t)symbol;
#endif
    }
}
