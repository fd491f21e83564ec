/* A program written against the C that 1a65ebb generated. It reads packets in hexadecimal. */
#include <assert.h>
#include <stdio.h>
#include <string.h>

#include "station.h"
#include "ui.h"

int main(void) {
    static station_row rows[STATION_MAX_ROWS];
    uint8_t stored[51], buffer[51];
    char line[200], text[UI_MAX_LEN + 1];
    station_packet packet;
    ptrdiff_t total = 0;
    while (fgets(line, sizeof line, stdin)) {
        size_t len = 0;
        while (sscanf(line + 2 * len, "%2hhx", &stored[len]) == 1)
            len++;
        const ptrdiff_t count = station_decode(stored, len, rows, STATION_MAX_ROWS);
        assert(count > 0 && (total > 0 || (rows[0].time == 1698490955 && rows[5].temp_c_missing)));
        station_begin(&packet, buffer, sizeof buffer);
        for (ptrdiff_t row = 0; row < count; row++)
            assert(station_push(&packet, &rows[row]) == 0);
        assert(packet.rows == count && station_finish(&packet) == len);
        assert(memcmp(buffer, stored, len) == 0);
        assert(station_decode(stored, len, rows, 0) == STATION_ERROR_ROOM);
        stored[0] ^= 1;
        assert(station_decode(stored, len, rows, STATION_MAX_ROWS) == STATION_ERROR_CHECK);
        total += count;
    }
    assert(total == 120 && STATION_FIELDS == 3 && STATION_MAX_PACKET_LEN == 4096);
    assert(STATION_ERROR_DAMAGED == -5 && STATION_FINGERPRINT != 0);

    /* A row that fits no packet of this size is refused as one that does not fit this packet is. */
    station_begin(&packet, buffer, 3);
    assert(station_push(&packet, &rows[0]) == STATION_ERROR_FULL);

    assert(ui_get_in(UI_LANGUAGE_DE, UI_MENU_OPEN, text, sizeof text) == 9 && UI_LANGUAGES == 2);
    assert(ui_get(UI_MENU_OPEN, text, sizeof text) == 4 && strcmp(text, "Open") == 0);
    return 0;
}
