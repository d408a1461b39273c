// An Uno's I2C, as the host of the bus.
#ifndef TwoWire_h
#define TwoWire_h

#include "Arduino.h"

#define BUFFER_LENGTH 32
#define WIRE_HAS_END 1

class TwoWire : public Stream {
public:
  void begin();
  // With an address of its own, or with the pins as on an ESP32.
  void begin(int, int = 0) { begin(); }
  void end() {}
  void setClock(uint32_t clock) { hertz = clock; }
  void setWireTimeout(uint32_t = 0, bool = false) {}
  bool getWireTimeoutFlag() const { return false; }
  void clearWireTimeoutFlag() {}

  void beginTransmission(int address);
  // Gives 0, or 2 if the address is refused. Each transfer ends with a STOP, whatever is asked for.
  uint8_t endTransmission(uint8_t sends_stop = true);
  // Gives the number of bytes that have come, which is at most 32.
  uint8_t requestFrom(int address, int count, int sends_stop = true);

  // What does not fit in the buffer is lost. As on an Uno, only the form for one byte then gives 0.
  size_t write(uint8_t value) override;
  size_t write(const uint8_t *bytes, size_t count) override;
  size_t write(int value) { return write(static_cast<uint8_t>(value)); }
  size_t write(unsigned value) { return write(static_cast<uint8_t>(value)); }
  size_t write(long value) { return write(static_cast<uint8_t>(value)); }
  size_t write(unsigned long value) { return write(static_cast<uint8_t>(value)); }
  using Print::write;

  int available() override;
  int peek() override { return available() > 0 ? incoming[taken] : -1; }
  int read() override { return available() > 0 ? incoming[taken++] : -1; }

private:
  static constexpr uint32_t USUAL_HERTZ = 100000;

  uint32_t hertz = USUAL_HERTZ;
  uint8_t target = 0;
  bool is_transmitting = false;
  uint8_t outgoing[BUFFER_LENGTH] = {}, queued = 0;
  uint8_t incoming[BUFFER_LENGTH] = {}, received = 0, taken = 0;
};

extern TwoWire Wire;

#endif
