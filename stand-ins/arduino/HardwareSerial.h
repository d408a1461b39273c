// A serial port that prints to standard output, and on which nothing arrives.
#ifndef HardwareSerial_h
#define HardwareSerial_h

#include "Stream.h"

#define SERIAL_8N1 0x06

class HardwareSerial : public Stream {
public:
  void begin(unsigned long baud, uint8_t format = SERIAL_8N1);
  void end();
  int available() override { return peek() + 1; }
  int read() override { return peek(); }
  int peek() override;
  int availableForWrite() override;
  void flush() override;

  // It waits while the buffer is full, as the real one does.
  size_t write(uint8_t value) override;
  size_t write(int value) { return write(static_cast<uint8_t>(value)); }
  size_t write(unsigned value) { return write(static_cast<uint8_t>(value)); }
  size_t write(long value) { return write(static_cast<uint8_t>(value)); }
  size_t write(unsigned long value) { return write(static_cast<uint8_t>(value)); }
  using Print::write;

  operator bool() const { return true; }

private:
  uint64_t unsent_time() const;

  // In nanoseconds. Until `begin`, a byte takes about as long as it takes to write it.
  uint64_t byte_time = 10000;
  uint64_t sent_at = 0;
};

extern HardwareSerial Serial;

#endif
