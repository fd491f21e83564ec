#include "words.h"

struct codec_reader {
    const uint8_t *in;
    size_t len;
    size_t at;
    unsigned used; /* the bits taken from the byte at `at` */
    int error;     /* the first one */
};

static void codec_fail(struct codec_reader *reader, int error) {
    reader->error = reader->error ? reader->error : error;
}

/* The next `width` bits. Past the end it notes the error, and gives zeros. */
static uint32_t codec_take(struct codec_reader *reader, unsigned width) {
    uint32_t value = 0;
    for (unsigned done = 0; done < width;) {
        if (reader->at == reader->len) {
            codec_fail(reader, CODEC_ERROR_TRUNCATED);
            return 0;
        }
        unsigned part = width - done < 8 - reader->used ? width - done : 8 - reader->used;
        unsigned bits = (unsigned)reader->in[reader->at] >> reader->used & ((1u << part) - 1);
        value |= (uint32_t)bits << done;
        done += part;
        reader->at += (reader->used + part) / 8;
        reader->used = (reader->used + part) % 8;
    }
    return value;
}

static void codec_take_padding(struct codec_reader *reader) {
    if (codec_take(reader, (8 - reader->used) % 8) != 0) {
        codec_fail(reader, CODEC_ERROR_DAMAGED);
    }
}

/* Seven bits per byte, in as few bytes as will do. */
static codec_tally codec_take_count(struct codec_reader *reader) {
    codec_tally count = 0;
    for (unsigned shift = 0; shift < 8 * sizeof count; shift += 7) {
        uint32_t byte = codec_take(reader, 8);
        codec_tally digit = (codec_tally)(byte & 0x7F);
        if ((byte == 0 && shift > 0) || digit << shift >> shift != digit) {
            break;
        }
        count |= digit << shift;
        if (byte < 0x80) {
            return count;
        }
    }
    codec_fail(reader, CODEC_ERROR_DAMAGED);
    return 0;
}

/* What is left of a word, as places in `pool`. */
struct codec_word {
    size_t next;
    size_t end;
};

static void codec_take_word(struct codec_reader *reader, struct codec_word *word) {
    size_t codeword = (size_t)codec_take(reader, codec_CODEWORD_BITS);
#if WITH_UNASSIGNED
    if (codeword >= codec_WORDS) {
        codec_fail(reader, CODEC_ERROR_DAMAGED);
        codeword = 0;
    }
#endif
    word->next = codec_AT(size_t, codec_word_start, codeword);
    word->end = word->next + codec_AT(size_t, codec_word_len, codeword);
}

static unsigned codec_take_symbol(struct codec_reader *reader, struct codec_word *word) {
    if (word->next == word->end) {
        codec_take_word(reader, word);
    }
    size_t place = word->next++;
    return codec_AT(unsigned, codec_pool, place);
}

#if WITH_NUMBERS
#include "take_numbers.c"
#else
#include "take_symbols.c"
#endif

/* A long message can start as a frame or a column does, so only a CRC-32 that holds settles it. */
static int codec_is_container(const uint8_t *in, size_t len) {
    if (len < 6 || in[0] != 0x89 || in[1] != 'T' || in[2] != 'U') {
        return 0;
    }
    int is_frame = in[3] == 'N' && (in[4] == 1 || in[4] == 2);
    size_t checked = is_frame ? 9u + in[4] + 8u * in[5] : len;
    if (is_frame ? checked > len : in[3] != 'C' || in[4] != 1) {
        return 0;
    }
    uint32_t crc = UINT32_MAX;
    for (size_t at = 0; at < checked; at++) {
        crc ^= in[at];
        for (int bit = 0; bit < 8; bit++) {
            crc = crc >> 1 ^ (crc & 1) * UINT32_C(0xEDB88320);
        }
    }
    return crc == UINT32_C(0xDEBB20E3);
}

ptrdiff_t codec_decode_prefix(const uint8_t *in, size_t len, value_t *out, size_t room,
                              size_t *read) {
    struct codec_reader reader = {in, len, 0, 0, 0};
    *read = 0;
    if (codec_is_container(in, len)) {
        return CODEC_ERROR_CONTAINER;
    }
    const codec_tally symbols = codec_take_count(&reader);
#if WITH_BITS
    const codec_tally count = symbols / 8;
    if (symbols % 8 != 0) {
        codec_fail(&reader, CODEC_ERROR_DAMAGED);
    }
#else
    const codec_tally count = symbols;
#endif
    if (count > room) {
        codec_fail(&reader, CODEC_ERROR_ROOM);
    }
    if (!reader.error) {
        codec_take_values(&reader, out, symbols);
        codec_take_padding(&reader);
    }
    if (reader.error) {
        return reader.error;
    }
    *read = reader.at;
    return (ptrdiff_t)count;
}

ptrdiff_t codec_decode(const uint8_t *in, size_t len, value_t *out, size_t room) {
    size_t read = 0;
    ptrdiff_t count = codec_decode_prefix(in, len, out, room, &read);
    return count >= 0 && read < len ? (ptrdiff_t)CODEC_ERROR_TRAILING : count;
}
