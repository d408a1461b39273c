#include "SPI.h"

#include "../board.h"

SPIClass SPI;

namespace {
// The processor's 16 MHz, divided by a power of two from 2 to 128.
constexpr uint32_t PROCESSOR_HERTZ = 16000000, SLOWEST_SPI = PROCESSOR_HERTZ / 128;
} // namespace

void SPIClass::beginTransaction(SPISettings wanted) {
  settings = wanted;
  settings.hertz = PROCESSOR_HERTZ / 2;
  while (settings.hertz > max(wanted.hertz, SLOWEST_SPI)) {
    settings.hertz /= 2;
  }
  transfer(nullptr, 0);
}

void SPIClass::setClockDivider(uint8_t code) {
  constexpr uint32_t DIVISORS[] = {4, 16, 64, 128, 2, 8, 32, 64};
  settings.hertz = PROCESSOR_HERTZ / DIVISORS[code % 8];
}

uint8_t SPIClass::transfer(uint8_t value) {
  transfer(&value, 1);
  return value;
}

uint16_t SPIClass::transfer16(uint16_t value) {
  const int high = settings.order == LSBFIRST ? 1 : 0;
  uint8_t bytes[2];
  bytes[high] = highByte(value);
  bytes[1 - high] = lowByte(value);
  transfer(bytes, sizeof bytes);
  return word(bytes[high], bytes[1 - high]);
}

void SPIClass::transfer(void *bytes, size_t count) {
  const auto mode = static_cast<uint8_t>(settings.mode >> 2 & 3);
  board_spi({settings.hertz, mode, settings.order == LSBFIRST}, static_cast<uint8_t *>(bytes), count);
}
