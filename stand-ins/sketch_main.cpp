// The main program of a sketch that `lcdscope sketch` runs. Its board is at the other end of its pipes.
//
// A message is a line after the byte 0x1F. It has the nanoseconds of work and of waiting since the last one,
// a letter and its numbers. An answer has the board's time, a count, and that many bytes.
//
//   t                            time has passed
//   0 PIN, 1 PIN, z PIN          a pin is low, high or released
//   ? PIN                        answer: its level, unless nothing drives it
//   w ADDRESS COST BYTE...       I2C write, and r for a read. Answer: 1 if it is acknowledged, and the bytes
//   s MODE LOWEST COST BYTE...   SPI. Answer: the bytes
//   u PIN                        a pin is written that is no output
//   e STUCK SINCE INPUT          the end, and any input that was asked for. Stuck if a call never returned

#include <Arduino.h>
#include <stdio.h>

#include "board.h"

namespace {

constexpr uint64_t SECOND = 1000000000;
// What digitalWrite and digitalRead take on an Uno.
constexpr uint64_t PIN_COST = 3500;
constexpr uint64_t POLL_COST = 1000;
// A screen that stands for so long is finished, so the run can end there.
constexpr uint64_t PAUSE = 20000000;
constexpr uint64_t I2C_CLOCKS = 9, SPI_CLOCKS = 8;

// These need no constructor, because the sketch's own constructors may run first.
uint64_t now, unsent_work, unsent_wait;
// When setup() or this call of loop() began, and when the sketch last changed a line.
uint64_t call_began, last_output;
char awaited_input[32];
bool floats[UINT8_MAX + 1];

uint64_t run_length() {
  static const char *const given = getenv("LCDSCOPE_RUN_NS");
  static const uint64_t length = given ? strtoull(given, nullptr, 10) : SECOND;
  return length;
}

void begin_message(char kind) {
  printf("\x1F%llu %llu %c", (unsigned long long)unsent_work, (unsigned long long)unsent_wait, kind);
  unsent_work = unsent_wait = 0;
}

// At once, because the sketch may spin or crash next.
void end_message(const uint8_t *bytes = nullptr, size_t count = 0) {
  for (size_t index = 0; index < count; index++) {
    printf(" %d", bytes[index]);
  }
  putchar('\n');
  if (fflush(stdout) != 0) {
    _Exit(1);
  }
}

unsigned long long read_number() {
  char word[24];
  if (scanf("%23s", word) != 1) {
    _Exit(1);
  }
  return strtoull(word, nullptr, 10);
}

// Gives the number of bytes that follow.
size_t begin_answer() {
  now = read_number();
  return read_number();
}

[[noreturn]] void end_run() {
  const uint64_t since = max(call_began, last_output);
  const bool is_stuck = now - since >= run_length() / 2;
  begin_message('e');
  printf(" %d %llu %s", is_stuck, (unsigned long long)since, awaited_input);
  end_message();
  _Exit(0);
}

// A sketch that never pauses is stopped a second late, wherever it is.
void pass(uint64_t duration, uint64_t &unsent) {
  const bool is_pause = duration >= PAUSE;
  const bool is_last = now + duration >= run_length() + (is_pause ? 0 : SECOND);
  if (is_last && is_pause) {
    duration = max(PAUSE, run_length() - min(now, run_length()));
  }
  now += duration;
  unsent += duration;
  if (is_last) {
    end_run();
  }
  if (unsent >= PAUSE) {
    begin_message('t');
    end_message();
  }
}

void begin_output(char kind) {
  begin_message(kind);
  last_output = now;
  awaited_input[0] = '\0';
}

bool i2c(char kind, uint8_t address, uint32_t hertz, const uint8_t *sent, uint8_t *received, size_t count) {
  pass(POLL_COST, unsent_work);
  begin_output(kind);
  printf(" %d %llu", address, (unsigned long long)(I2C_CLOCKS * SECOND / max(hertz, 1U)));
  end_message(sent, count);
  begin_answer();
  const bool is_answered = read_number() == 1;
  for (size_t index = 0; index < count; index++) {
    const auto answer = static_cast<uint8_t>(read_number());
    if (received) {
      received[index] = answer;
    }
  }
  return is_answered;
}

} // namespace

uint64_t board_now() { return now; }

void board_wait(uint64_t duration) { pass(duration, unsent_wait); }

uint64_t board_poll_clock() {
  board_wait(POLL_COST);
  return now;
}

void board_set_pin(uint8_t pin, board_level level) {
  begin_output("01z"[level]);
  end_message(&pin, 1);
  pass(PIN_COST, unsent_work);
}

board_level board_get_pin(uint8_t pin) {
  pass(PIN_COST, unsent_work);
  // A button is polled a million times, and a pin that floats does so for the whole run.
  if (!floats[pin]) {
    begin_message('?');
    end_message(&pin, 1);
    floats[pin] = begin_answer() == 0;
  }
  if (!floats[pin]) {
    return read_number() == 1 ? BOARD_HIGH : BOARD_LOW;
  }
  (void)snprintf(awaited_input, sizeof awaited_input, "pin %d", pin);
  return BOARD_RELEASED;
}

bool board_i2c_write(uint8_t address, uint32_t hertz, const uint8_t *bytes, size_t count) {
  return i2c('w', address, hertz, bytes, nullptr, count);
}

bool board_i2c_read(uint8_t address, uint32_t hertz, uint8_t *bytes, size_t count) {
  return i2c('r', address, hertz, bytes, bytes, count);
}

void board_spi(board_spi_settings settings, uint8_t *bytes, size_t count) {
  pass(POLL_COST, unsent_work);
  begin_output('s');
  const uint64_t cost = SPI_CLOCKS * SECOND / max(settings.hertz, 1U);
  printf(" %d %d %llu", settings.mode, settings.lowest_bit_first, (unsigned long long)cost);
  end_message(bytes, count);
  begin_answer();
  for (size_t index = 0; index < count; index++) {
    bytes[index] = static_cast<uint8_t>(read_number());
  }
}

void board_note_input(const char *source) {
  (void)snprintf(awaited_input, sizeof awaited_input, "%s", source);
  pass(POLL_COST, unsent_work);
}

void board_note_undriven(uint8_t pin) {
  begin_message('u');
  end_message(&pin, 1);
}

int main() {
  // A sketch may call exit(), which on a board is the end too.
  (void)atexit([] { board_wait(max(PAUSE, run_length())); });
  setup();
  while (now < run_length()) {
    call_began = now;
    loop();
    pass(POLL_COST, unsent_work);
  }
  end_run();
}
