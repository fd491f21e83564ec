/* A plain Rice coder: a count, a parameter and the first sample, then each folded difference.
 * Differences are of the order `ORDER`, 1 or 2. */
#include <stddef.h>
#include <stdint.h>

struct bits {
    uint8_t *out;
    size_t room;
    size_t len;
};

static void put(struct bits *bits, uint16_t value, unsigned width) {
    for (; width > 0; width--, value >>= 1, bits->len++) {
        if (bits->len / 8 < bits->room) {
            uint8_t *byte = &bits->out[bits->len / 8];
            *byte = (uint8_t)(*byte >> 1 | value << 7);
        }
    }
}

static uint16_t residual(const uint16_t *in, size_t at) {
    const uint16_t slope = ORDER == 2 && at > 1 ? (uint16_t)(in[at - 1] - in[at - 2]) : 0;
    const uint16_t difference = (uint16_t)(in[at] - in[at - 1] - slope);
    return (uint16_t)(difference << 1 ^ (0 - (difference >> 15)));
}

ptrdiff_t rice_encode(const uint16_t *in, size_t count, uint8_t *out, size_t room) {
    uint32_t sum = 0;
    for (size_t at = 1; at < count; at++) {
        sum += residual(in, at);
    }
    unsigned shift = 0;
    while (shift < 15 && (uint32_t)count << (shift + 1) < sum) {
        shift++;
    }
    struct bits bits = {out, room, 0};
    put(&bits, (uint16_t)count, 8);
    put(&bits, (uint16_t)shift, 4);
    put(&bits, in[0], 16);
    for (size_t at = 1; at < count; at++) {
        const uint16_t value = residual(in, at);
        put(&bits, 0, value >> shift);
        put(&bits, 1, 1);
        put(&bits, value, shift);
    }
    put(&bits, 0, (unsigned)(0 - bits.len) % 8);
    return count < 256 && bits.len / 8 <= room ? (ptrdiff_t)(bits.len / 8) : -1;
}
