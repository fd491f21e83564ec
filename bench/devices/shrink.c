/* heatshrink on differences, since it finds no repeats in the samples themselves. A difference is a
 * byte, or 0x80 and then the whole sample. */
#include "heatshrink_encoder.h"

static heatshrink_encoder encoder;

/* Returns 0 if more is waiting than fits. */
static int drain(uint8_t *out, size_t room, size_t *len) {
    size_t got = 0;
    if (*len < room) {
        heatshrink_encoder_poll(&encoder, out + *len, room - *len, &got);
        *len += got;
    }
    uint8_t spare;
    heatshrink_encoder_poll(&encoder, &spare, 1, &got);
    return got == 0;
}

ptrdiff_t shrink_encode(const uint16_t *in, size_t count, uint8_t *out, size_t room) {
    size_t len = 0;
    heatshrink_encoder_reset(&encoder);
    for (size_t at = 0; at < count; at++) {
        const int difference = at ? (int16_t)(in[at] - in[at - 1]) : 128;
        const int is_small = difference > -128 && difference < 128;
        uint8_t bytes[] = {is_small ? (uint8_t)difference : 0x80, (uint8_t)in[at], in[at] >> 8};
        for (int place = 0; place < (is_small ? 1 : 3); place++) {
            size_t taken;
            heatshrink_encoder_sink(&encoder, &bytes[place], 1, &taken);
            if (encoder.input_size == 1 << HEATSHRINK_STATIC_WINDOW_BITS &&
                !drain(out, room, &len)) {
                return -1;
            }
        }
    }
    while (heatshrink_encoder_finish(&encoder) == HSER_FINISH_MORE) {
        if (!drain(out, room, &len)) {
            return -1;
        }
    }
    return (ptrdiff_t)len;
}
