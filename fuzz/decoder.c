/* Any bytes as a message of several generated C codecs. What decodes must survive a round trip. */
#include <assert.h>
#include <stdlib.h>
#include <string.h>

#include "bitmap.h"
#include "characters.h"
#include "detours.h"
#include "halves.h"
#include "markers.h"
#include "station.h"
#include "walk.h"
#include "widened.h"
#include "window.h"

#define ROOM 1500

/* The second buffers are of exact size, so that the sanitizer sees any access past them. */
#define TRY(name, NAME, type)                                                                      \
    do {                                                                                           \
        static type values[ROOM];                                                                  \
        static uint8_t message[NAME##_MAX_ENCODED_LEN(ROOM)];                                      \
        size_t read = 0;                                                                           \
        const ptrdiff_t count = name##_decode_prefix(bytes, len, values, ROOM, &read);             \
        if (count >= 0) {                                                                          \
            type *exact = malloc((size_t)count * sizeof(type));                                    \
            assert(name##_decode(bytes, read, exact, (size_t)count) == count);                     \
            const ptrdiff_t again = name##_encode(exact, (size_t)count, message, sizeof message);  \
            assert(name##_decode(message, (size_t)again, exact, (size_t)count) == count);          \
            assert(memcmp(exact, values, (size_t)count * sizeof(type)) == 0);                      \
            free(exact);                                                                           \
        }                                                                                          \
    } while (0)

/* A packet of rows, under every check byte. */
static void try_rows(const uint8_t *bytes, size_t len) {
    static station_row rows[STATION_MAX_ROWS];
    static uint8_t again[STATION_MAX_PACKET_LEN];
    uint8_t *forged = malloc(len + 1);
    memcpy(forged + 1, bytes, len);
    for (unsigned check = 0; check < 256 && len < 100; check++) {
        forged[0] = (uint8_t)check;
        const ptrdiff_t count = station_decode(forged, len + 1, rows, STATION_MAX_ROWS);
        station_packet packet;
        station_begin(&packet, again, sizeof again);
        for (ptrdiff_t row = 0; row < count; row++) {
            assert(station_push(&packet, &rows[row]) == 0);
        }
        assert(count < 0 ||
               station_decode(again, station_finish(&packet), rows, (size_t)count) == count);
    }
    free(forged);
}

int LLVMFuzzerTestOneInput(const uint8_t *bytes, size_t len) {
    try_rows(bytes, len);
    TRY(detours, DETOURS, uint8_t);
    TRY(characters, CHARACTERS, uint32_t);
    TRY(bitmap, BITMAP, uint8_t);
    TRY(walk, WALK, int16_t);
    TRY(halves, HALVES, uint16_t);
    TRY(markers, MARKERS, int16_t);
    TRY(widened, WIDENED, float);
    TRY(window, WINDOW, uint16_t);
    return 0;
}
