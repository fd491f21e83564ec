/* Measures the encoder `ENTRY`: its samples per packet on this machine, its stack on a Cortex-M, and
 * its cycles on an AVR. */
#include "board.h"

#ifdef PRINT_PACKET
#define PACKET 222
#else
#define PACKET 51
#endif

static uint8_t packet[PACKET];

#ifdef FILLS
ptrdiff_t ENTRY(const uint16_t *in, size_t count, uint8_t *out, size_t room, size_t *read);
static size_t taken;
#define encode(in, count) (ENTRY(in, count, packet, PACKET, &taken), taken == (count) ? 0 : -1)
#else
ptrdiff_t ENTRY(const uint16_t *in, size_t count, uint8_t *out, size_t room);
#define encode(in, count) ENTRY(in, count, packet, PACKET)
#endif

/* The most samples before the first count that does not fit. */
static size_t fitting(const uint16_t *in, size_t most) {
    size_t count = 1;
    while (count < most && encode(in, count + 1) >= 0) {
        count++;
    }
    return count;
}

#ifdef HOSTED
static int run(void) {
    static uint16_t samples[1 << 20];
    const size_t count = fread(samples, 2, sizeof samples / 2, stdin);
#ifdef PRINT_PACKET
    const ptrdiff_t len = encode(samples, fitting(samples, count));
    for (ptrdiff_t at = 0; at < len; at++) {
        printf("%u,", packet[at]);
    }
#else
    size_t packets = 0;
    for (size_t done = 0; done < count; packets++) {
        done += fitting(samples + done, count - done);
    }
    printf("%.1f", (double)count / (double)packets);
#endif
    return 0;
}
#else
static const uint16_t samples[] = {
#include "samples.inc"
};

/* `_fill` has to find for itself how many of these fit. The others are told. */
#ifdef FILLS
#define offered(count) 255
#else
#define offered(count) (count)
#endif

#ifdef __AVR__
static int run(void) {
    const size_t count = fitting(samples, 255);
    /* The timer ticks every 1,024 cycles. */
    TCCR1B = 1 << CS12 | 1 << CS10;
    (void)encode(samples, offered(count));
    const uint32_t ticks = TCNT1;
    print_text("cycles ");
    print_number(1024 * ticks / count);
    print_char('\n');
    return 0;
}
#else
static int run(void) {
    const size_t count = fitting(samples, 255);
    volatile uint32_t *top = paint_stack();
    (void)encode(samples, offered(count));
    print_number(stack_used(top));
    return 0;
}
#endif
#endif
