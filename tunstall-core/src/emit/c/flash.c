/* These chips have to be told to keep a table in flash, and how to read it there. */
#if defined(__AVR__) || defined(ESP8266)
#ifdef __AVR__
#include <avr/pgmspace.h>
#else
#include <pgmspace.h>
#endif
#define FLASH PROGMEM
#define AT(type, table, index)                                                                     \
    (sizeof(table)[0] == 1   ? (type)pgm_read_byte(&(table)[index])                                \
     : sizeof(table)[0] == 2 ? (type)pgm_read_word(&(table)[index])                                \
                             : (type)pgm_read_dword(&(table)[index]))
#else
#define FLASH
#define AT(type, table, index) ((type)(table)[index])
#endif
