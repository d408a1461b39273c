// The board of a test that is linked with the C library.

#include "board.h"
#include "lcdscope_board.h"

#include <ctype.h>
#include <stdio.h>
#include <stdlib.h>

static const uint64_t SECOND = 1000000000;
static const uint64_t POLL = 1000;
enum { I2C_CLOCKS = 9, SPI_CLOCKS = 8 };

static lcdscope_display *display;
static const char *wires[UINT8_MAX + 1];
// The clock goes on from one display to the next. This is its time when the present one's was zero.
static uint64_t origin;
// Polls of the clock are passed on as one delay.
static uint64_t polled;

static void require(lcdscope_status status) {
  if (status != LCDSCOPE_OK) {
    (void)fprintf(stderr, "lcdscope: %s\n", lcdscope_last_error());
    abort();
  }
}

uint64_t board_now(void) {
  uint64_t own = 0;
  if (display) {
    require(lcdscope_display_now(display, &own));
  }
  return origin + own + polled;
}

void board_wait(uint64_t duration) {
  if (display) {
    require(lcdscope_display_sleep(display, polled + duration));
  } else {
    origin += polled + duration;
  }
  polled = 0;
}

uint64_t board_poll_clock(void) {
  polled += POLL;
  return board_now();
}

void lcdscope_board_connect(lcdscope_display *next) {
  const uint64_t now = board_now();
  display = next;
  origin = polled = 0;
  origin = now - board_now();
  for (size_t pin = 0; pin <= UINT8_MAX; pin++) {
    wires[pin] = NULL;
  }
}

void lcdscope_board_wire(uint8_t host_pin, const char *display_pin) { wires[host_pin] = display_pin; }

// The resistors of an I2C bus do, and the controller's own do on every pin but its strobe.
static bool is_pulled_up(const char *display_pin) { return tolower((unsigned char)display_pin[0]) != 'e'; }

void board_set_pin(uint8_t pin, board_level level) {
  if (display && wires[pin]) {
    board_wait(0);
    const bool is_high = level == BOARD_RELEASED ? is_pulled_up(wires[pin]) : level == BOARD_HIGH;
    require(lcdscope_display_set_pin(display, wires[pin], is_high));
  }
}

board_level board_get_pin(uint8_t pin) {
  if (!display || !wires[pin]) {
    polled += POLL;
    return BOARD_RELEASED;
  }
  bool is_high = false;
  board_wait(0);
  require(lcdscope_display_get_pin(display, wires[pin], &is_high));
  return is_high ? BOARD_HIGH : BOARD_LOW;
}

static void start_transfer(uint64_t clocks, uint32_t hertz) {
  board_wait(0);
  require(lcdscope_display_set_byte_cost(display, clocks * SECOND / (hertz ? hertz : 1)));
}

// Few drivers look at the status, so a transfer that is lost is shown, once for each address. A scan has no
// bytes.
static bool is_answered(lcdscope_status status, uint8_t address, size_t count) {
  static bool is_told[UINT8_MAX + 1];
  if (status != LCDSCOPE_NO_ANSWER) {
    require(status);
  } else if (count > 0 && !is_told[address]) {
    (void)fprintf(stderr, "lcdscope: %s\n", lcdscope_last_error());
    is_told[address] = true;
  }
  return status == LCDSCOPE_OK;
}

bool board_i2c_write(uint8_t address, uint32_t hertz, const uint8_t *bytes, size_t count) {
  if (!display) {
    return false;
  }
  start_transfer(I2C_CLOCKS, hertz);
  return is_answered(lcdscope_display_i2c_write(display, address, bytes, count), address, count);
}

bool board_i2c_read(uint8_t address, uint32_t hertz, uint8_t *bytes, size_t count) {
  if (!display) {
    return false;
  }
  start_transfer(I2C_CLOCKS, hertz);
  return is_answered(lcdscope_display_i2c_read(display, address, bytes, count), address, count);
}

void board_spi(board_spi_settings settings, uint8_t *bytes, size_t count) {
  if (!display) {
    return;
  }
  require(lcdscope_display_set_spi_format(display, settings.mode, settings.lowest_bit_first));
  if (count > 0) {
    start_transfer(SPI_CLOCKS, settings.hertz);
    require(lcdscope_display_spi_transfer(display, bytes, count));
  }
}

void board_note_input(const char *source) {
  (void)source;
  polled += POLL;
}

void board_note_undriven(uint8_t pin) {
  if (wires[pin]) {
    (void)fprintf(stderr, "lcdscope: pin %d is an input, so writing to it does nothing\n", pin);
  }
}
