#include "Print.h"

#include <stdarg.h>

#include "Arduino.h"

size_t Print::write(const uint8_t *bytes, size_t count) {
  size_t written = 0;
  while (written < count && write(bytes[written]) != 0) {
    written++;
  }
  return written;
}

// Text from flash goes out byte by byte, even if the class can take a whole buffer.
size_t Print::print(const __FlashStringHelper *text) {
  const auto *const characters = reinterpret_cast<const char *>(text);
  return Print::write(reinterpret_cast<const uint8_t *>(characters), strlen(characters));
}

size_t Print::print(long value, int base) {
  const auto narrowed = static_cast<int32_t>(value);
  if (base != DEC || narrowed >= 0) {
    return print(static_cast<unsigned long>(narrowed), base);
  }
  const size_t sign = print('-');
  return sign + print(0 - static_cast<unsigned long>(narrowed), DEC);
}

size_t Print::print(unsigned long value, int base) {
  if (base == 0) {
    return write(static_cast<uint8_t>(value));
  }
  String digits(value, static_cast<unsigned char>(base < BIN ? DEC : base));
  digits.toUpperCase();
  return write(digits.c_str());
}

size_t Print::print(double value, int decimals) {
  // The largest float that fits in 32 bits.
  constexpr float LARGEST = 4294967040.0F;
  auto rest = static_cast<float>(value);
  if (!isfinite(rest) || fabsf(rest) > LARGEST) {
    const char *const too_large = isinf(rest) ? "inf" : "ovf";
    return print(isnan(rest) ? "nan" : too_large);
  }
  size_t printed = rest < 0 ? print('-') : 0;
  float half_a_digit = 0.5F;
  for (int place = 0; place < decimals; place++) {
    half_a_digit /= 10;
  }
  rest = fabsf(rest) + half_a_digit;
  for (int place = 0; place <= decimals; place++) {
    const auto whole = static_cast<uint32_t>(rest);
    printed += place == 1 ? print('.') : 0;
    printed += print(static_cast<unsigned long>(whole));
    rest = (rest - static_cast<float>(whole)) * 10;
  }
  return printed;
}

size_t Print::printf(const char *format, ...) {
  // More than the largest display holds.
  char text[256];
  va_list values;
  va_start(values, format);
  (void)vsnprintf(text, sizeof text, format, values);
  va_end(values);
  return write(text);
}
