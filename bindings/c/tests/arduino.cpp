// The Arduino stand-ins. The expected values are those of the AVR core.

#include <EEPROM.h>
#include <SPI.h>
#include <Wire.h>
#include <lcdscope_board.h>

#include "check.h"

namespace {

struct Text : Print {
  size_t write(uint8_t value) override { return text.concat(static_cast<char>(value)); }
  String text;
};

template <class... Values> String printed(Values... values) {
  Text out;
  const size_t count = out.print(values...);
  CHECK(count == out.text.length());
  return out.text;
}

void print_has_an_unos_numbers() {
  CHECK(printed(-12) == "-12" && printed(-1, HEX) == "FFFFFFFF" && printed(5, BIN) == "101");
  CHECK(printed('A') == "A" && printed(byte{65}) == "65" && printed(65, 0) == "A");
  CHECK(printed(21.456) == "21.46" && printed(-0.999, 1) == "-1.0" && printed(2.5, 0) == "3");
  CHECK(printed(1e10) == "ovf" && printed(NAN) == "nan" && printed(16777217.0, 0) == "16777216");
  CHECK(printed(F("flash")) == "flash" && B00101010 == 42 && B1 == 1 && B11111111 == 255);
}

void strings_work() {
  String text = "T=" + String(21.5, 1) + 'C' + 7;
  CHECK(text == "T=21.5C7" && text.substring(6, 2) == "21.5" && text.indexOf('.') == 4);
  CHECK(String(-1, HEX) == "ffff" && String(255L, HEX) == "ff" && String(1.0, 0) == " 1");
  text.replace("21", "-300");
  text.remove(0, 2);
  CHECK(text.toInt() == -300 && text.endsWith("C7") && text.lastIndexOf('0') == 3 && text[99] == 0);
  text += text;
  CHECK(text.length() == 16 && !String(static_cast<const char *>(nullptr)));
  static const char *const TABLE[] PROGMEM = {"first", "second"};
  CHECK(String(pgm_read_word(&TABLE[1])) == "second" && EEPROM.read(3) == 0xFF);
}

void wire_has_32_bytes_and_its_codes() {
  lcdscope_display *display = nullptr;
  OK(lcdscope_display_new("bus=i2c; controller=aip31068; size=40x2", &display));
  lcdscope_board_connect(display);
  Wire.begin();
  Wire.beginTransmission(0x3E);
  Wire.write("\x00\x38\x0C\x06\x01", 5);
  CHECK(Wire.endTransmission() == 0);
  delay(3);
  Wire.beginTransmission(0x3E);
  CHECK(Wire.write("@0123456789012345678901234567890123456") == 38 && Wire.write('!') == 0);
  CHECK(Wire.endTransmission() == 0 && Wire.getWriteError() == 1);
  CHECK(shows(display, "0123456789012345678901234567890 ", ""));

  OK(lcdscope_display_add_i2c_device(display, 0x62));
  CHECK(Wire.requestFrom(0x62, 40) == 32 && Wire.read() == 0xFF && Wire.available() == 31);
  Wire.beginTransmission(0x50);
  CHECK(Wire.endTransmission() == 2 && Wire.requestFrom(0x50, 1) == 0 && Wire.read() == -1);
  lcdscope_board_connect(nullptr);
  OK(lcdscope_display_free(display));
}

void spi_and_pins_reach_the_display(uint8_t mode, const char *finding) {
  lcdscope_display *display = nullptr;
  OK(lcdscope_display_new("bus=spi4; controller=rw1063", &display));
  lcdscope_board_connect(display);
  lcdscope_board_wire(9, "rs");
  pinMode(9, OUTPUT);
  SPI.beginTransaction(SPISettings(1000000, MSBFIRST, mode));
  for (const char byte : String("\x38\x0C\x06\x01S")) {
    digitalWrite(9, byte == 'S');
    SPI.transfer(byte);
    delay(20);
  }
  CHECK(shows(display, "S ", finding));
  lcdscope_board_connect(nullptr);
  OK(lcdscope_display_free(display));
}

void time_passes_in_delays_polls_and_a_full_serial_buffer() {
  const unsigned long start = millis();
  while (millis() - start < 20) {
  }
  Serial.begin(1000);
  for (int count = 0; count < 70; count++) {
    Serial.write(' ');
  }
  CHECK(millis() - start == 70);
}

} // namespace

int main() {
  print_has_an_unos_numbers();
  strings_work();
  wire_has_32_bytes_and_its_codes();
  spi_and_pins_reach_the_display(SPI_MODE3, "");
  spi_and_pins_reach_the_display(SPI_MODE1, "spi-data-setup");
  time_passes_in_delays_polls_and_a_full_serial_buffer();
}
