// Pins, time, and the small functions of the core.

#include "../board.h"
#include "Arduino.h"
#include "EEPROM.h"

EEPROMClass EEPROM;

namespace {

constexpr uint64_t MICROSECOND = 1000, MILLISECOND = 1000000;
// Once may be a pull-up that is switched on and off. More is a signal.
constexpr uint8_t CHANGES_OF_A_SIGNAL = 3;

// As on an AVR, one bit is both the level of an output and the pull-up of an input.
struct PinState {
  bool is_output, has_been_output, is_set;
  uint8_t changes_as_input;
} pin_states[UINT8_MAX + 1];

void apply(uint8_t pin) {
  const PinState &state = pin_states[pin];
  const board_level driven = state.is_set ? BOARD_HIGH : BOARD_LOW;
  board_set_pin(pin, state.is_output ? driven : BOARD_RELEASED);
}

int32_t random_state = 1;

// Park and Miller's generator, which avr-libc has too.
long next_random() {
  random_state = static_cast<int32_t>(16807LL * random_state % INT32_MAX);
  return random_state;
}

} // namespace

void pinMode(uint8_t pin, uint8_t mode) {
  PinState &state = pin_states[pin];
  state.is_output = mode != INPUT && mode != INPUT_PULLUP;
  state.has_been_output |= state.is_output;
  state.is_set = state.is_output ? state.is_set : mode == INPUT_PULLUP;
  apply(pin);
}

void digitalWrite(uint8_t pin, uint8_t level) {
  PinState &state = pin_states[pin];
  const bool changes = state.is_set != (level != LOW);
  if (changes && !state.has_been_output && state.changes_as_input < CHANGES_OF_A_SIGNAL &&
      ++state.changes_as_input == CHANGES_OF_A_SIGNAL) {
    board_note_undriven(pin);
  }
  state.is_set = level != LOW;
  apply(pin);
}

int digitalRead(uint8_t pin) {
  const board_level level = board_get_pin(pin);
  const bool is_own = pin_states[pin].is_output || level == BOARD_RELEASED;
  return is_own ? pin_states[pin].is_set : level == BOARD_HIGH;
}

int analogRead(uint8_t) {
  board_note_input("an analog pin");
  // Thirteen cycles of the converter's clock.
  delayMicroseconds(104);
  return 1023;
}

void analogReference(uint8_t) {}

void analogWrite(uint8_t pin, int value) {
  pinMode(pin, OUTPUT);
  digitalWrite(pin, value >= 128);
}

void shiftOut(uint8_t data_pin, uint8_t clock_pin, uint8_t order, uint8_t value) {
  for (int index = 0; index < 8; index++) {
    digitalWrite(data_pin, bitRead(value, order == LSBFIRST ? index : 7 - index));
    digitalWrite(clock_pin, HIGH);
    digitalWrite(clock_pin, LOW);
  }
}

uint8_t shiftIn(uint8_t data_pin, uint8_t clock_pin, uint8_t order) {
  int value = 0;
  for (int index = 0; index < 8; index++) {
    digitalWrite(clock_pin, HIGH);
    value |= digitalRead(data_pin) << (order == LSBFIRST ? index : 7 - index);
    digitalWrite(clock_pin, LOW);
  }
  return static_cast<uint8_t>(value);
}

unsigned long millis() { return static_cast<uint32_t>(board_poll_clock() / MILLISECOND); }
unsigned long micros() { return static_cast<uint32_t>(board_poll_clock() / MICROSECOND); }
void delay(unsigned long milliseconds) { board_wait(static_cast<uint32_t>(milliseconds) * MILLISECOND); }
void delayMicroseconds(unsigned int microseconds) { board_wait(microseconds * MICROSECOND); }
__attribute__((weak)) void yield() { board_poll_clock(); }

void attachInterrupt(uint8_t, void (*)(), int) {}
void detachInterrupt(uint8_t) {}
void tone(uint8_t, unsigned int, unsigned long) {}
void noTone(uint8_t) {}

unsigned long pulseIn(uint8_t, uint8_t, unsigned long timeout_us) {
  board_note_input("pulseIn");
  board_wait(timeout_us * MICROSECOND);
  return 0;
}

long map(long value, long from_low, long from_high, long to_low, long to_high) {
  const long from_span = from_high - from_low;
  // An AVR does not stop at a division by zero.
  return to_low + (from_span == 0 ? -1 : (value - from_low) * (to_high - to_low) / from_span);
}

long random(long above) { return above == 0 ? 0 : next_random() % above; }
long random(long least, long above) { return least >= above ? least : least + random(above - least); }

void randomSeed(unsigned long seed) {
  if (seed % INT32_MAX != 0) {
    random_state = static_cast<int32_t>(seed % INT32_MAX);
  }
}

#ifndef _WIN32
char *ultoa(unsigned long value, char *text, int base) {
  char reversed[32];
  size_t length = 0;
  for (auto rest = static_cast<uint32_t>(value); base >= 2 && base <= 36 && (rest > 0 || length == 0);
       rest /= base) {
    reversed[length++] = "0123456789abcdefghijklmnopqrstuvwxyz"[rest % base];
  }
  for (size_t index = 0; index < length; index++) {
    text[index] = reversed[length - 1 - index];
  }
  text[length] = '\0';
  return text;
}

char *ltoa(long value, char *text, int base) {
  if (base != 10 || value >= 0) {
    return ultoa(static_cast<unsigned long>(value), text, base);
  }
  text[0] = '-';
  ultoa(0 - static_cast<unsigned long>(value), text + 1, base);
  return text;
}

// In other bases than ten, a negative int shows its sixteen bits.
char *itoa(int value, char *text, int base) {
  return ltoa(base != 10 && value < 0 ? static_cast<uint16_t>(value) : value, text, base);
}
#endif

char *utoa(unsigned value, char *text, int base) { return ultoa(value, text, base); }

char *dtostrf(double value, signed char width, unsigned char decimals, char *text) {
  const double rounded = static_cast<float>(value);
  const int length = snprintf(nullptr, 0, "%*.*f", width, decimals, rounded);
  (void)snprintf(text, static_cast<size_t>(length) + 1, "%*.*f", width, decimals, rounded);
  return text;
}
