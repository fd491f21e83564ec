/* Prints the mean cycles that fetching a string takes on an AVR. */
#include "board.h"
#include "tried.h"

static int run(void) {
    char buffer[TRIED_MAX_LEN + 1];
    uint32_t ticks = 0;
    /* The timer ticks every 8 cycles. */
    TCCR1B = 1 << CS11;
    for (size_t index = 0; index < TRIED_LEN; index++) {
        TCNT1 = 0;
        (void)tried_get(index, buffer, sizeof buffer);
        ticks += TCNT1;
    }
    print_text("cycles ");
    print_number(8 * ticks / TRIED_LEN);
    print_char('\n');
    return 0;
}
