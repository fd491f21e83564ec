/* Prints the cycles that pushing a value takes on an AVR, with the rows of `rows.inc`. */
#include "board.h"
#include "tried.h"

static const tried_row rows[] = {
#include "rows.inc"
};

static int run(void) {
    const size_t count = sizeof rows / sizeof rows[0];
    uint8_t buffer[51];
    tried_packet packet;
    /* The timer ticks every 1,024 cycles. */
    TCCR1B = 1 << CS12 | 1 << CS10;
    tried_begin(&packet, buffer, sizeof buffer);
    for (size_t row = 0; row < count; row++) {
        if (tried_push(&packet, &rows[row]) == TRIED_ERROR_FULL) {
            (void)tried_finish(&packet);
            tried_begin(&packet, buffer, sizeof buffer);
            (void)tried_push(&packet, &rows[row]);
        }
    }
    const uint32_t ticks = TCNT1;
    print_text("cycles ");
    print_number(1024 * ticks / count / TRIED_FIELDS);
    print_char('\n');
    return 0;
}
