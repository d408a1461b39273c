// A PC has one memory, so what is in flash is read like anything else.
#ifndef LCDSCOPE_AVR_PGMSPACE_H
#define LCDSCOPE_AVR_PGMSPACE_H

#include <stdint.h>
#include <stdio.h>
#include <string.h>

#define PROGMEM
#define PGM_P const char *
#define PSTR(text) (text)

#ifdef __cplusplus
// An AVR's pointers are words, so sketches read tables of strings with pgm_read_word.
template <class T> T *pgm_read_word(T *const *address) { return *address; }
inline uint16_t pgm_read_word(const void *address) {
  uint16_t value = 0;
  memcpy(&value, address, sizeof value);
  return value;
}
#define pgm_read_word pgm_read_word
#else
#define pgm_read_word(address) (*(const uint16_t *)(address))
#endif
#define pgm_read_byte(address) (*(const uint8_t *)(address))
#define pgm_read_dword(address) (*(const uint32_t *)(address))
#define pgm_read_float(address) (*(const float *)(address))
#define pgm_read_ptr(address) (*(void *const *)(address))
#define pgm_read_byte_near pgm_read_byte
#define pgm_read_word_near pgm_read_word
#define pgm_read_dword_near pgm_read_dword

#define memcpy_P memcpy
#define snprintf_P snprintf
#define sprintf_P sprintf
#define strcat_P strcat
#define strcmp_P strcmp
#define strcpy_P strcpy
#define strlen_P strlen
#define strncmp_P strncmp
#define strncpy_P strncpy

#endif
