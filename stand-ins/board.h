// What the stand-ins need of a board. board_linked.c leads it to a virtual display of the C library, and
// sketch_main.cpp to the command `lcdscope sketch`.
#ifndef LCDSCOPE_STAND_IN_BOARD_H
#define LCDSCOPE_STAND_IN_BOARD_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

#ifdef __cplusplus
extern "C" {
#endif

typedef enum { BOARD_LOW, BOARD_HIGH, BOARD_RELEASED } board_level;

typedef struct {
  uint32_t hertz;
  uint8_t mode;
  bool lowest_bit_first;
} board_spi_settings;

// Times are nanoseconds of the virtual clock.
uint64_t board_now(void);
void board_wait(uint64_t duration);
// Reads the clock, which takes a microsecond. So a loop that waits on it comes to an end.
uint64_t board_poll_clock(void);

void board_set_pin(uint8_t pin, board_level level);
// Of a pin that the host has released. BOARD_RELEASED if nothing else drives it.
board_level board_get_pin(uint8_t pin);

// False if the address is refused.
bool board_i2c_write(uint8_t address, uint32_t hertz, const uint8_t *bytes, size_t count);
bool board_i2c_read(uint8_t address, uint32_t hertz, uint8_t *bytes, size_t count);
// Replaces each byte with its answer. With no bytes, it only moves the clock to its resting level.
void board_spi(board_spi_settings settings, uint8_t *bytes, size_t count);

// The program has asked for input that it does not get, such as that of "Serial".
void board_note_input(const char *source);
// The program moves a pin that it has never made an output.
void board_note_undriven(uint8_t pin);

#ifdef __cplusplus
}
#endif
#endif
