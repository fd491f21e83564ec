/* Printing and stopping, on an AVR under simavr, a Cortex-M under QEMU, an STM8 under uCsim, or a hosted machine.
 * The program supplies `run`, which returns 0 if all went well. */
#include <stddef.h>
#include <stdint.h>

static int run(void);

#if defined(__AVR__)
#include <avr/interrupt.h>
#include <avr/io.h>
#include <avr/sleep.h>

static void print_char(char character) {
    loop_until_bit_is_set(UCSR0A, UDRE0);
    UDR0 = (uint8_t)character;
}

int main(void) {
    UCSR0B = 1 << TXEN0;
    run();
    /* That ends the simulation. */
    cli();
    sleep_cpu();
}
#elif defined(__arm__)
static void ask_host(int request, const void *argument) {
    __asm__ volatile("mov r0, %0; mov r1, %1; bkpt 0xAB"
                     :
                     : "r"(request), "r"(argument)
                     : "r0", "r1", "memory");
}

static void print_char(char character) {
    ask_host(3, &character);
}

#define PAINT 0xA5A55A5Au
#define PAINTED_WORDS 512

/* Paints the free stack, and returns its top for `stack_used`. */
__attribute__((always_inline)) static inline volatile uint32_t *paint_stack(void) {
    volatile uint32_t *top;
    __asm__ volatile("mov %0, sp" : "=r"(top));
    for (int depth = 1; depth <= PAINTED_WORDS; depth++) {
        top[-depth] = PAINT;
    }
    return top;
}

__attribute__((always_inline)) static inline uint32_t stack_used(volatile uint32_t *top) {
    int depth = PAINTED_WORDS;
    while (depth > 0 && top[-depth] == PAINT) {
        depth--;
    }
    return 4 * (uint32_t)depth;
}

void start(void) {
    ask_host(0x18, (const void *)(run() ? 0x20023 : 0x20026));
}

__attribute__((section(".vectors"))) const struct {
    uintptr_t stack;
    void (*reset)(void);
} vectors = {0x20004000, start};
#elif defined(__SDCC)
/* uCsim is told to take commands at this address. */
#define SIMULATOR (*(volatile uint8_t *)0x57FF)

static void print_char(char character) {
    SIMULATOR = 'w';
    SIMULATOR = character;
}

int main(void) {
    run();
    SIMULATOR = 's';
    return 0;
}

#else
#define HOSTED
#include <stdio.h>
#include <stdlib.h>

static void print_char(char character) {
    putchar(character);
}

int main(void) {
    return run();
}
#endif

static inline void print_text(const char *text) {
    while (*text) {
        print_char(*text++);
    }
}

static inline void print_number(uint32_t number) {
    uint32_t unit = 1;
    while (number / unit > 9) {
        unit *= 10;
    }
    for (; unit > 0; unit /= 10) {
        print_char((char)('0' + number / unit % 10));
    }
}
