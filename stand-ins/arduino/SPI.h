// An Uno's SPI, as the host of the bus.
#ifndef _SPI_H_INCLUDED
#define _SPI_H_INCLUDED

#include "Arduino.h"

#define SPI_HAS_TRANSACTION 1

#define SPI_MODE0 0x00
#define SPI_MODE1 0x04
#define SPI_MODE2 0x08
#define SPI_MODE3 0x0C

#define SPI_CLOCK_DIV4 0x00
#define SPI_CLOCK_DIV16 0x01
#define SPI_CLOCK_DIV64 0x02
#define SPI_CLOCK_DIV128 0x03
#define SPI_CLOCK_DIV2 0x04
#define SPI_CLOCK_DIV8 0x05
#define SPI_CLOCK_DIV32 0x06

struct SPISettings {
  constexpr SPISettings(uint32_t hertz = 4000000, uint8_t order = MSBFIRST, uint8_t mode = SPI_MODE0)
      : hertz(hertz), order(order), mode(mode) {}

  uint32_t hertz;
  uint8_t order, mode;
};

class SPIClass {
public:
  void begin() { beginTransaction(settings); }
  void end() {}
  void beginTransaction(SPISettings wanted);
  void endTransaction() {}
  void usingInterrupt(uint8_t) {}

  void setBitOrder(uint8_t order) { beginTransaction({settings.hertz, order, settings.mode}); }
  void setDataMode(uint8_t mode) { beginTransaction({settings.hertz, settings.order, mode}); }
  void setClockDivider(uint8_t code);

  uint8_t transfer(uint8_t value);
  uint16_t transfer16(uint16_t value);
  void transfer(void *bytes, size_t count);

private:
  SPISettings settings;
};

extern SPIClass SPI;

#endif
