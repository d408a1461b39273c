// A Print that can be read too.
#ifndef Stream_h
#define Stream_h

#include "Print.h"

class Stream : public Print {
public:
  virtual int available() = 0;
  virtual int read() = 0;
  virtual int peek() = 0;

  void setTimeout(unsigned long milliseconds) { timeout = milliseconds; }
  unsigned long getTimeout() const { return timeout; }

  size_t readBytes(char *text, size_t room) { return read_until(-1, text, room); }
  size_t readBytes(uint8_t *bytes, size_t room) { return readBytes(reinterpret_cast<char *>(bytes), room); }
  size_t readBytesUntil(char last, char *text, size_t room) {
    return read_until(static_cast<uint8_t>(last), text, room);
  }
  size_t readBytesUntil(char last, uint8_t *bytes, size_t room) {
    return readBytesUntil(last, reinterpret_cast<char *>(bytes), room);
  }
  String readString() { return string_until(-1); }
  String readStringUntil(char last) { return string_until(static_cast<uint8_t>(last)); }
  bool find(const char *text);
  long parseInt() { return number("-0123456789").toInt(); }
  float parseFloat() { return number("-.0123456789").toFloat(); }

protected:
  // These give -1 once the timeout is over.
  int timedPeek();
  int timedRead() { return timedPeek() < 0 ? -1 : read(); }

private:
  size_t read_until(int last, char *text, size_t room);
  String string_until(int last);
  String number(const char *characters);

  unsigned long timeout = 1000;
};

#endif
