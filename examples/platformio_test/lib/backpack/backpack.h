// A small driver for a PCF8574 backpack. It takes the place of your own in the examples of tests.
#pragma once

#include <Wire.h>

class Backpack : public Print {
public:
  void begin() {
    Wire.begin();
    delay(50);
    const uint8_t RESET[] = {0x30, 0x30, 0x30, 0x20}, START[] = {0x28, 0x0C, 0x06, 0x01};
    for (const uint8_t nibble : RESET) {
      strobe(nibble);
      delay(5);
    }
    for (const uint8_t instruction : START) {
      send(0, instruction);
    }
    delay(3);
  }

  size_t write(uint8_t letter) override {
    send(RS, letter);
    return 1;
  }

private:
  static constexpr uint8_t RS = 0x01, E = 0x04, BACKLIGHT = 0x08;

  static void send(uint8_t rs, uint8_t value) {
    strobe(rs | (value & 0xF0));
    strobe(rs | value << 4);
  }

  static void strobe(uint8_t pins) {
    const uint8_t steps[] = {pins, static_cast<uint8_t>(pins | E), pins};
    Wire.beginTransmission(0x27);
    for (const uint8_t step : steps) {
      Wire.write(step | BACKLIGHT);
    }
    Wire.endTransmission();
  }
};
