// An Uno's EEPROM, which starts erased in every run.
#ifndef EEPROM_h
#define EEPROM_h

#include "Arduino.h"

class EEPROMClass {
public:
  EEPROMClass() { memset(cells, 0xFF, sizeof cells); }
  uint8_t &operator[](size_t address) { return cells[address % sizeof cells]; }
  uint8_t read(size_t address) { return (*this)[address]; }
  void write(size_t address, uint8_t value) { (*this)[address] = value; }
  void update(size_t address, uint8_t value) { write(address, value); }
  uint16_t length() const { return sizeof cells; }

  template <class T> T &get(size_t address, T &value) {
    for (size_t at = 0; at < sizeof value; at++) {
      reinterpret_cast<uint8_t *>(&value)[at] = read(address + at);
    }
    return value;
  }

  template <class T> const T &put(size_t address, const T &value) {
    for (size_t at = 0; at < sizeof value; at++) {
      write(address + at, reinterpret_cast<const uint8_t *>(&value)[at]);
    }
    return value;
  }

private:
  uint8_t cells[1024];
};

extern EEPROMClass EEPROM;

#endif
