/* Overwrites `len` bits. A trial run passes no buffer. */
static void codec_put_at(uint8_t *out, unsigned at, uint32_t value, unsigned len) {
    if (!out) {
        return;
    }
    uint8_t *byte = out + at / 8;
    for (uint8_t mask = (uint8_t)(1u << at % 8); len > 0; len--, value >>= 1) {
        *byte = (uint8_t)(value & 1 ? *byte | mask : *byte & ~mask);
        mask = (uint8_t)(mask << 1);
        if (!mask) {
            mask = 1;
            byte++;
        }
    }
}

static void codec_put(struct codec_cursor *cursor, uint8_t *out, uint32_t value, unsigned len) {
    codec_put_at(out, cursor->bit, value, len);
    cursor->bit += len;
}

static unsigned codec_bit_length(uint32_t number) {
    unsigned len = 0;
    for (; number; number >>= 1) {
        len++;
    }
    return len;
}

/* 0, -1, 1, -2 become 0, 1, 2, 3. */
static uint32_t codec_fold(uint32_t difference) {
    return difference >> 31 ? ~(difference << 1) : difference << 1;
}

static void codec_put_escape(struct codec_cursor *cursor, uint8_t *out, unsigned field,
                             uint8_t is_missing, uint32_t residual) {
    codec_put(cursor, out, is_missing, codec_AT(unsigned, codec_is_optional, field));
    if (!is_missing) {
        const unsigned top = codec_bit_length(residual >> 1);
        codec_put(cursor, out, top, codec_TOP_BITS);
        codec_put(cursor, out, residual, top ? top : 1);
    }
}

static void codec_end_word(const struct codec_cursor *cursor, uint8_t *out) {
    if (CODEC_MAX_ROWS > 1 && cursor->codeword_bit) {
        codec_put_at(out, cursor->codeword_bit,
                     codec_AT(uint32_t, codec_node_codeword, cursor->node), codec_CODEWORD_BITS);
    }
}

static void codec_put_symbol(struct codec_cursor *cursor, uint8_t *out, unsigned field,
                             unsigned symbol) {
    unsigned child = cursor->codeword_bit ? codec_child(cursor->root, cursor->node, symbol) : 0;
    if (!child) {
        codec_end_word(cursor, out);
        cursor->codeword_bit = cursor->bit;
        cursor->bit += codec_CODEWORD_BITS;
        cursor->root = codec_AT(unsigned, codec_root, field);
        /* A root has every child. */
        child = cursor->root + 1 + symbol;
    }
    cursor->node = child;
}

static void codec_put_row(const codec_packet *packet, struct codec_cursor *cursor, uint8_t *out,
                          const struct codec_values *values) {
    for (unsigned field = 0; field < CODEC_FIELDS; field++) {
        const uint8_t is_missing = values->is_missing[field];
        uint32_t residual;
        unsigned symbol = codec_ESCAPE;
        /* With one row, the compiler then leaves the trees out. */
        if (CODEC_MAX_ROWS == 1 || packet->rows == 0) {
            const uint32_t distance = values->bits[field] - packet->history.last[field];
            const int is_near = !is_missing && distance < codec_start_escape(field);
            codec_put(cursor, out, is_near ? distance : UINT32_MAX,
                      codec_AT(unsigned, codec_start_bits, field));
            if (is_near) {
                continue;
            }
            residual = codec_fold(distance);
        } else {
            residual = codec_fold(values->bits[field] - codec_prediction(&packet->history, field));
            const uint32_t quotient = residual >> codec_AT(unsigned, codec_shift, field);
            /* After a missing value, symbol 0 says that it is still missing. */
            if (is_missing && packet->history.was_missing[field]) {
                codec_put_symbol(cursor, out, field, 0);
                continue;
            }
            if (!is_missing && !packet->history.was_missing[field] &&
                quotient < 1u << (codec_ESCAPE - 1)) {
                symbol = codec_bit_length(quotient);
            }
            codec_put_symbol(cursor, out, field, symbol);
        }
        if (symbol == codec_ESCAPE) {
            codec_put_escape(cursor, out, field, is_missing, residual);
        } else {
            codec_put(cursor, out, residual, codec_raw_bits(field, symbol));
        }
    }
}

void codec_begin(codec_packet *packet, uint8_t *buffer, size_t room) {
    packet->rows = 0;
    packet->buffer = buffer;
    packet->room = room < CODEC_MAX_PACKET_LEN ? room : CODEC_MAX_PACKET_LEN;
    packet->cursor.bit = codec_HEADER_BITS;
    packet->cursor.codeword_bit = packet->cursor.root = packet->cursor.node = 0;
    codec_forget(&packet->history);
}

int codec_push(codec_packet *packet, const codec_row *row) {
    struct codec_values values;
#include "from_row.h"

    /* Member by member, which needs no `memcpy`. */
    struct codec_cursor trial;
    trial.bit = packet->cursor.bit;
    trial.codeword_bit = packet->cursor.codeword_bit;
    trial.root = packet->cursor.root;
    trial.node = packet->cursor.node;
    codec_put_row(packet, &trial, NULL, &values);
    if (packet->rows == CODEC_MAX_ROWS || (trial.bit + 7) / 8 > packet->room) {
        return CODEC_ERROR_FULL;
    }
    codec_put_row(packet, &packet->cursor, packet->buffer, &values);
    codec_remember(&packet->history, &values, packet->rows == 0);
    packet->rows++;
    return 0;
}

int codec_try_push(codec_packet *packet, const codec_row *row) {
    if (codec_push(packet, row) == 0) {
        return 0;
    }
    /* With no buffer, nothing is written. */
    codec_packet empty;
    codec_begin(&empty, NULL, packet->room);
    return codec_push(&empty, row) == 0 ? CODEC_ERROR_FULL : CODEC_ERROR_TOO_LARGE;
}

size_t codec_finish(codec_packet *packet) {
    const unsigned end = packet->cursor.bit;
    const size_t len = (end + 7) / 8;
    if (len > packet->room) {
        return 0;
    }
#if WITH_FEW_ROWS
    if (packet->rows == 0) {
        return 0;
    }
#endif
    codec_end_word(&packet->cursor, packet->buffer);
    codec_put_at(packet->buffer, end, 0, (8 - end % 8) % 8);
    codec_put_at(packet->buffer, 8u * codec_CHECK_BYTES,
                 (uint32_t)(packet->rows - codec_FEWEST_ROWS), codec_COUNT_BITS);
#if WITH_CHECK
    packet->buffer[0] = codec_check(packet->buffer, len);
#endif
    return len;
}
