/* These chips have to be told to keep a table in flash, and how to read it there. */
#if defined(__AVR__) || defined(ESP8266)
#ifdef __AVR__
#include <avr/pgmspace.h>
#else
#include <pgmspace.h>
#endif
#define codec_FLASH PROGMEM
#ifdef __AVR_HAVE_ELPM__
/* A pointer reaches only the first 64 KB of this chip's flash, and a table may lie beyond it. */
#define codec_READ(width, table, index)                                                            \
    pgm_read_##width##_far(__extension__ pgm_get_far_address(table) +                              \
                           (uint32_t)(index) * sizeof(table)[0])
#else
#define codec_READ(width, table, index) pgm_read_##width(&(table)[index])
#endif
#define codec_AT(type, table, index)                                                               \
    (sizeof(table)[0] == 1   ? (type)codec_READ(byte, table, index)                                \
     : sizeof(table)[0] == 2 ? (type)codec_READ(word, table, index)                                \
                             : (type)codec_READ(dword, table, index))
#else
#define codec_FLASH
#define codec_AT(type, table, index) ((type)(table)[index])
#endif
