/* Makes the calls that `cases.rs` lists, and compares each with what Rust gave. */
#include <string.h>

#include "board.h"
#include "tried.h"

enum call { ENCODE, FILL, DECODE, DECODE_PREFIX };

#ifdef HOSTED
#define next_byte() (unsigned)getchar()
/* Of exact size, so that the sanitizer sees any access past it. */
#define BUFFER(name, len) void *name = malloc(len)
#else
#ifdef __AVR__
#include <avr/pgmspace.h>
#else
#define PROGMEM
#define pgm_read_byte(place) *(place)
#endif
static const uint8_t script[] PROGMEM = {
#include "script.inc"
};
static size_t position;
#define next_byte() pgm_read_byte(&script[position++])
#define BUFFER(name, len) uint32_t name[128]
#define free(buffer)
#endif

static uint32_t next_number(void) {
    uint32_t number = 0;
    for (unsigned shift = 0;; shift += 7) {
        const unsigned byte = next_byte();
        number |= (uint32_t)(byte & 0x7F) << shift;
        if (byte < 0x80) {
            return number;
        }
    }
}

static void next_item(void *item, size_t size) {
    const uint32_t wide = next_number();
    const uint16_t half = (uint16_t)wide;
    const uint8_t narrow = (uint8_t)wide;
    memcpy(item, size == 4 ? (const void *)&wide : size == 2 ? (const void *)&half : &narrow, size);
}

static int passes(void) {
    const uint32_t call = next_number();
    const size_t room = (size_t)next_number();
    const size_t len = (size_t)next_number();
    const size_t in_size = call <= FILL ? sizeof(VALUE) : 1;
    const size_t out_size = call <= FILL ? 1 : sizeof(VALUE);
    BUFFER(in, len * in_size);
    BUFFER(out, room * out_size);
    for (size_t at = 0; at < len; at++) {
        next_item((char *)in + at * in_size, in_size);
    }
    size_t read = 0;
    void *from = in;
    void *to = out;
    const ptrdiff_t result = call == ENCODE   ? tried_encode(from, len, to, room)
                             : call == FILL   ? tried_fill(from, len, to, room, &read)
                             : call == DECODE ? tried_decode(from, len, to, room)
                                              : tried_decode_prefix(from, len, to, room, &read);
    const ptrdiff_t wanted = (ptrdiff_t)next_number() - 1;
    int is_same = wanted < 0 ? result < 0 : result == wanted && read == next_number();
    is_same &= call != ENCODE || result <= (long)TRIED_MAX_ENCODED_LEN(len);
    for (ptrdiff_t at = 0; is_same && at < wanted; at++) {
        char item[4];
        next_item(item, out_size);
        is_same = memcmp(item, (char *)out + (size_t)at * out_size, out_size) == 0;
    }
    free(in);
    free(out);
    return is_same;
}

static int run(void) {
    const uint32_t cases = next_number();
    uint32_t passed = 0;
    while (passed < cases && passes()) {
        passed++;
    }
    print_number(passed);
    print_text(passed == cases ? " cases pass\n" : " is the first case that fails\n");
    return passed != cases;
}
