/* For each packet in `packets.inc`: decodes it, pushes its rows again, and prints the result in
 * hexadecimal. Each is a length and its bytes. */
#include "board.h"
#include "tried.h"

/* More than a packet of 51 bytes has, unless all its rows are alike. */
#define ROOM 140

static const uint8_t packets[] = {
#include "packets.inc"
};

static int run(void) {
    static tried_row rows[ROOM];
    for (size_t at = 0; at < sizeof packets; at += 1u + packets[at]) {
        const ptrdiff_t count = tried_decode(packets + at + 1, packets[at], rows, ROOM);
        uint8_t buffer[60];
        tried_packet packet;
        tried_begin(&packet, buffer, sizeof buffer);
        for (ptrdiff_t row = 0; row < count; row++) {
            (void)tried_try_push(&packet, &rows[row]);
        }
        const size_t len = count < 0 ? 0 : tried_finish(&packet);
        print_char('<');
        for (size_t digit = 0; digit < 2 * len; digit++) {
            print_char("0123456789abcdef"[buffer[digit / 2] >> (digit % 2 ? 0 : 4) & 15]);
        }
        print_text(">\n");
    }
    return 0;
}
