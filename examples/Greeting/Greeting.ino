// A sketch with a fault, for a 16x2 on a PCF8574 backpack. It needs no library.
//
//   lcdscope-sketch examples/Greeting/Greeting.ino

#include <Wire.h>

const uint8_t ADDRESS = 0x27;
const uint8_t RS = 0x01, E = 0x04, BACKLIGHT = 0x08;

void setup() {
  Wire.begin();
  delay(50);
  const uint8_t RESET[] = {0x30, 0x30, 0x30, 0x20}, START[] = {0x28, 0x0C, 0x06, 0x01};
  for (uint8_t nibble : RESET) {
    strobe(nibble);
    delay(5);
  }
  for (uint8_t instruction : START) {
    send(0, instruction);
  }
  // The fault: the last instruction was Clear, which needs delay(3) here.
  for (char letter : String("Hello, world")) {
    send(RS, letter);
  }
}

void loop() {}

void send(uint8_t rs, uint8_t value) {
  strobe(rs | (value & 0xF0));
  strobe(rs | value << 4);
}

void strobe(uint8_t pins) {
  Wire.beginTransmission(ADDRESS);
  Wire.write(pins | BACKLIGHT);
  Wire.write(pins | BACKLIGHT | E);
  Wire.write(pins | BACKLIGHT);
  Wire.endTransmission();
}
