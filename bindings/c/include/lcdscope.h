// lcdscope: a virtual HD44780-family display for a driver's tests, and the analysis of captures.
//
// Every function that can fail gives a status, and `lcdscope_last_error` then has the message. A null pointer, or a
// display or results that have been freed, is such a failure. Text is UTF-8, and times are nanoseconds. Any thread
// may call any function.

#ifndef LCDSCOPE_H
#define LCDSCOPE_H

// cbindgen writes this file from src/. To update it: UPDATE_HEADER=1 cargo test -p lcdscope-c

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

// How a call has ended.
typedef enum lcdscope_status {
  LCDSCOPE_OK = 0,
  // A pointer is null or stale, or an option or a value cannot be used.
  LCDSCOPE_INVALID_ARGUMENT = 1,
  // The capture is damaged or in an unknown format, or the call does not suit the display's bus.
  LCDSCOPE_INVALID_INPUT = 2,
  // A file cannot be read or written.
  LCDSCOPE_FILE_ERROR = 3,
  // The capture holds no display traffic.
  LCDSCOPE_NO_DISPLAY = 4,
  // Nothing has acknowledged the I2C address.
  LCDSCOPE_NO_ANSWER = 5,
  // A bug in lcdscope.
  LCDSCOPE_INTERNAL_ERROR = 6,
} lcdscope_status;

typedef enum lcdscope_severity {
  LCDSCOPE_NOTE = 0,
  LCDSCOPE_WARNING = 1,
  LCDSCOPE_ERROR = 2,
} lcdscope_severity;

// A display that a driver talks to in place of the hardware, on a virtual clock.
typedef struct lcdscope_display lcdscope_display;

typedef struct lcdscope_screen {
  size_t row_count;
  size_t column_count;
  // The text of each row, with its trailing spaces.
  const char *const *rows;
  // The code in each cell, row by row. It is -1 where that is not known.
  const int32_t *codes;
  // False only if the display is known to be off.
  bool is_on;
  // False only if the backlight is known to be off.
  bool is_backlit;
} lcdscope_screen;

typedef struct lcdscope_display_result {
  // For a capture, what was sent. For a virtual display, what it shows now.
  struct lcdscope_screen screen;
  // What a controller makes of the wires: without the writes that it loses, and blank while it is off.
  struct lcdscope_screen shown_screen;
  // The command-line options that describe it.
  const char *setup;
} lcdscope_display_result;

typedef struct lcdscope_finding {
  // Such as "busy-write".
  const char *rule;
  enum lcdscope_severity severity;
  const char *message;
  // What to change.
  const char *help;
  uint64_t count;
  double time_ns;
  // The index of its display.
  size_t display;
} lcdscope_finding;

// A stretch of time in which a display shows something other than what was sent.
typedef struct lcdscope_incident {
  double from_ns;
  // Infinity if it lasts to the end.
  double to_ns;
  struct lcdscope_screen sent;
  struct lcdscope_screen shown;
  // The index of its display.
  size_t display;
} lcdscope_incident;

// Everything in here lasts until `lcdscope_results_free`.
typedef struct lcdscope_results {
  // At least one.
  size_t display_count;
  const struct lcdscope_display_result *displays;
  // Those that spoil the screen come first.
  size_t finding_count;
  const struct lcdscope_finding *findings;
  // How many of the findings are errors.
  size_t error_count;
  size_t incident_count;
  const struct lcdscope_incident *incidents;
  // Why a lack of findings does not prove that there is no fault, or NULL.
  const char *doubt;
} lcdscope_results;

#ifdef __cplusplus
extern "C" {
#endif // __cplusplus

// The message of this thread's last failure, or an empty text. It lasts until its next failure.
const char *lcdscope_last_error(void);

// Makes a display. The options are those of the command line, such as "bus=pcf8574; size=20x4; address=0x27".
// What they leave out is a 16x2 HD44780 on the 4-bit bus, and they may be NULL. These make it stricter:
//
// - `lose-busy-writes`: a write to a busy controller is missing from the screen.
// - `slowest-oscillator`: the controller is as slow as its datasheet allows.
// - `start-in=4-bit` or `start-in=half-byte`: it starts as after a reset of the host alone.
// - `power-on=0s`: the wait after power-on is judged.
// - `pin-cost-ns=100`: the time that setting or reading a pin takes, in place of 500 ns.
enum lcdscope_status lcdscope_display_new(const char *options, struct lcdscope_display **display);

// Frees a display. NULL is allowed.
enum lcdscope_status lcdscope_display_free(struct lcdscope_display *display);

// Sets a pin, such as "rs", "rw", "e", "d4", "cs" or "scl". On "scl" and "sda", high releases the line.
enum lcdscope_status lcdscope_display_set_pin(struct lcdscope_display *display,
                                              const char *pin,
                                              bool is_high);

// Reads a pin. The display drives the data pins during a read, and pulls "sda" low.
enum lcdscope_status lcdscope_display_get_pin(struct lcdscope_display *display,
                                              const char *pin,
                                              bool *is_high);

// Writes bytes to a 7-bit address, from START to STOP.
enum lcdscope_status lcdscope_display_i2c_write(struct lcdscope_display *display,
                                                uint8_t address,
                                                const uint8_t *bytes,
                                                size_t count);

// Reads bytes from a 7-bit address.
enum lcdscope_status lcdscope_display_i2c_read(struct lcdscope_display *display,
                                               uint8_t address,
                                               uint8_t *bytes,
                                               size_t count);

// Puts another device on the I2C bus, such as an RGB backlight. It only acknowledges, and reads as 0xFF.
enum lcdscope_status lcdscope_display_add_i2c_device(struct lcdscope_display *display, uint8_t address);

// Sends bytes on SPI, and replaces each with its answer. Chip select is active meanwhile, unless it has ever been
// set as a pin.
enum lcdscope_status lcdscope_display_spi_transfer(struct lcdscope_display *display,
                                                   uint8_t *bytes,
                                                   size_t count);

// Changes the SPI mode, from 0 to 3, and the bit order. It starts in mode 0, with the highest bit first.
enum lcdscope_status lcdscope_display_set_spi_format(struct lcdscope_display *display,
                                                     uint8_t mode,
                                                     bool lowest_bit_first);

// Changes the time that a byte takes. It starts as 90 us on I2C (100 kHz), and 8 us on SPI (1 MHz).
enum lcdscope_status lcdscope_display_set_byte_cost(struct lcdscope_display *display, uint64_t nanoseconds);

// Lets virtual time pass. It returns at once.
enum lcdscope_status lcdscope_display_sleep(struct lcdscope_display *display, uint64_t nanoseconds);

// Gives the virtual time since the display was made.
enum lcdscope_status lcdscope_display_now(const struct lcdscope_display *display, uint64_t *nanoseconds);

// Gives the screen, the findings and the incidents so far. Free them with `lcdscope_results_free`.
enum lcdscope_status lcdscope_display_results(const struct lcdscope_display *display,
                                              const struct lcdscope_results **results);

// Saves the traffic so far: as FILE.vcd, or as the report FILE.html.
enum lcdscope_status lcdscope_display_save(const struct lcdscope_display *display, const char *path);

// Analyses a capture file, as `lcdscope check` does. The options are those of the command line, such as
// "size=20x4; vdd=3.3", or NULL. Free the results with `lcdscope_results_free`.
enum lcdscope_status lcdscope_analyze(const char *path,
                                      const char *options,
                                      const struct lcdscope_results **results);

// Frees results. NULL is allowed.
enum lcdscope_status lcdscope_results_free(const struct lcdscope_results *results);

#ifdef __cplusplus
}  // extern "C"
#endif  // __cplusplus

#endif  /* LCDSCOPE_H */
