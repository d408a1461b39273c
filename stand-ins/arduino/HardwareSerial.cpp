#include "HardwareSerial.h"

#include "../board.h"
#include "Arduino.h"

HardwareSerial Serial;

namespace {
constexpr uint64_t SERIAL_BUFFER_BYTES = 64;
// A start bit, eight data bits and a stop bit, in nanoseconds at one baud.
constexpr uint64_t SERIAL_FRAME = 10000000000;
} // namespace

void HardwareSerial::begin(unsigned long baud, uint8_t) {
  byte_time = max(SERIAL_FRAME / max(baud, 1UL), 1U);
}

void HardwareSerial::end() { flush(); }

int HardwareSerial::peek() {
  board_note_input("Serial");
  return -1;
}

uint64_t HardwareSerial::unsent_time() const { return sent_at - min(sent_at, board_now()); }

int HardwareSerial::availableForWrite() {
  board_poll_clock();
  return static_cast<int>(SERIAL_BUFFER_BYTES - 1 - min(unsent_time() / byte_time, SERIAL_BUFFER_BYTES - 1));
}

void HardwareSerial::flush() { board_wait(unsent_time()); }

size_t HardwareSerial::write(uint8_t value) {
  board_wait(unsent_time() - min(unsent_time(), SERIAL_BUFFER_BYTES * byte_time));
  sent_at = max(sent_at, board_now()) + byte_time;
  // 0x1F starts a message of sketch_main.cpp.
  putchar(value == 0x1F ? '?' : value);
  (void)fflush(stdout);
  return 1;
}
