/* Prints the bytes of stack that filling a packet takes on a Cortex-M. */
#include "board.h"
#include "tried.h"

static int run(void) {
    static uint16_t samples[200];
    static uint8_t packet[51];
    static size_t read;
    for (unsigned at = 0; at < 200; at++) {
        samples[at] = (uint16_t)(at == 20 ? 9000 : at * at % 13);
    }
    volatile uint32_t *top = paint_stack();
    const ptrdiff_t len = tried_fill(samples, 200, packet, sizeof packet, &read);
    print_number(stack_used(top));
    return len < 0;
}
