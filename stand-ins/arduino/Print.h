// Turns values into characters for `write`, as an Uno does: a long has 32 bits, and a double is a float.
#ifndef Print_h
#define Print_h

#include <stdint.h>
#include <stdio.h>

#include "Printable.h"
#include "WString.h"

#define DEC 10
#define HEX 16
#define OCT 8
#define BIN 2

class Print {
public:
  virtual size_t write(uint8_t value) = 0;
  virtual size_t write(const uint8_t *bytes, size_t count);
  size_t write(const char *text) { return text ? write(text, strlen(text)) : 0; }
  size_t write(const char *text, size_t count) {
    return write(reinterpret_cast<const uint8_t *>(text), count);
  }
  virtual int availableForWrite() { return 0; }
  virtual void flush() {}

  int getWriteError() const { return write_error; }
  void clearWriteError() { write_error = 0; }

  size_t print(const __FlashStringHelper *text);
  size_t print(const String &text) { return write(text.c_str(), text.length()); }
  size_t print(const char *text) { return write(text); }
  size_t print(char character) { return write(static_cast<uint8_t>(character)); }
  size_t print(unsigned char value, int base = DEC) { return print(static_cast<unsigned long>(value), base); }
  size_t print(int value, int base = DEC) { return print(static_cast<long>(value), base); }
  size_t print(unsigned value, int base = DEC) { return print(static_cast<unsigned long>(value), base); }
  size_t print(long value, int base = DEC);
  size_t print(unsigned long value, int base = DEC);
  size_t print(double value, int decimals = 2);
  size_t print(const Printable &value) { return value.printTo(*this); }

  size_t println() { return write("\r\n"); }
  template <class T> size_t println(const T &value) { return end_line(print(value)); }
  template <class T> size_t println(const T &value, int format) { return end_line(print(value, format)); }

  // An Uno lacks this, and most other boards have it.
  size_t printf(const char *format, ...) __attribute__((format(printf, 2, 3)));

protected:
  void setWriteError(int error = 1) { write_error = error; }

private:
  size_t end_line(size_t printed) { return printed + println(); }

  int write_error = 0;
};

#endif
