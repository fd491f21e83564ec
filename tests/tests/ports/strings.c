/* Prints each string of a table, and stops if a buffer one byte short is not refused. */
#include "board.h"
#include "tried.h"

static int run(void) {
    char buffer[TRIED_MAX_LEN + 1];
    for (size_t index = 0; index < TRIED_LEN; index++) {
        const ptrdiff_t len = tried_get(index, buffer, sizeof buffer);
        for (ptrdiff_t at = 0; at < len; at++) {
            print_char(buffer[at]);
        }
        print_char('\n');
        if (len < 0 || buffer[len] != '\0' ||
            tried_get(index, buffer + sizeof buffer - len, (size_t)len) != TRIED_ERROR_ROOM) {
            return 1;
        }
    }
    return tried_get(TRIED_LEN, buffer, sizeof buffer) != TRIED_ERROR_INDEX;
}
