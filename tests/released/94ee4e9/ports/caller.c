/* A program written against the C that 94ee4e9 generated. */
#include <assert.h>
#include <stdio.h>
#include <string.h>

#include "door.h"
#include "marked.h"
#include "menu.h"
#include "network.h"

int main(void) {
    static int16_t samples[1500], decoded[1500];
    static uint8_t message[MARKED_MAX_ENCODED_LEN(1500)];
    assert(fread(samples, sizeof samples[0], 1500, stdin) == 1500);
    const ptrdiff_t len = marked_encode(samples, 1500, message, sizeof message);
    assert(len > 0 && fwrite(message, 1, (size_t)len, stdout) == (size_t)len);
    assert(marked_decode(message, (size_t)len, decoded, 1500) == 1500);
    assert(memcmp(samples, decoded, sizeof samples) == 0);

    size_t read = 0;
    assert(marked_decode(message, (size_t)len, decoded, 9) == MARKED_ERROR_ROOM);
    assert(marked_decode(message, 9, decoded, 1500) == MARKED_ERROR_TRUNCATED);
    assert(marked_decode(message, (size_t)len + 1, decoded, 1500) == MARKED_ERROR_TRAILING);
    assert(marked_decode_prefix(message, sizeof message, decoded, 1500, &read) == 1500);
    assert(read == (size_t)len && marked_fill(samples, 1500, message, 51, &read) <= 51 &&
           read > 20);
    assert(MARKED_ERROR_DAMAGED == -5 && MARKED_ERROR_CONTAINER == -7);
    assert(MARKED_CHANNELS == 1 && NETWORK_CHANNELS == 2 &&
           MARKED_FINGERPRINT != NETWORK_FINGERPRINT);

    const uint16_t half_a_row[] = {7};
    const uint8_t states[] = {DOOR_SHUT, DOOR_OPEN, 99};
    assert(network_fill(half_a_row, 1, message, 51, &read) == NETWORK_ERROR_ROW);
    assert(door_encode(states, 2, message, 51) > 0);
    assert(door_encode(states, 3, message, 51) == DOOR_ERROR_SYMBOL);

    char text[MENU_MAX_LEN + 1];
    assert(menu_get(MENU_LOW_BATTERY, text, sizeof text) == 11 && strcmp(text, "Battery low") == 0);
    assert(menu_get(MENU_FILE_OPEN, text, 3) == MENU_ERROR_ROOM && text[0] == '\0');
    assert(menu_get(MENU_LEN, text, sizeof text) == MENU_ERROR_INDEX && MENU_TABLE_BYTES > 0);
    return 0;
}
