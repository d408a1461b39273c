#include "Wire.h"

#include "../board.h"

TwoWire Wire;

void TwoWire::begin() {
  hertz = USUAL_HERTZ;
  queued = received = taken = 0;
}

// The hardware shifts the address, so its eighth bit is lost.
void TwoWire::beginTransmission(int address) {
  target = address & 0x7F;
  is_transmitting = true;
  queued = 0;
}

uint8_t TwoWire::endTransmission(uint8_t) {
  constexpr uint8_t ADDRESS_REFUSED = 2;
  const bool is_answered = board_i2c_write(target, hertz, outgoing, queued);
  is_transmitting = false;
  queued = 0;
  return is_answered ? 0 : ADDRESS_REFUSED;
}

uint8_t TwoWire::requestFrom(int address, int count, int) {
  const auto wanted = static_cast<uint8_t>(min(count & UINT8_MAX, BUFFER_LENGTH));
  received = board_i2c_read(address & 0x7F, hertz, incoming, wanted) ? wanted : 0;
  taken = 0;
  return received;
}

size_t TwoWire::write(uint8_t value) {
  if (is_transmitting && queued == BUFFER_LENGTH) {
    setWriteError();
    return 0;
  }
  if (is_transmitting) {
    outgoing[queued++] = value;
  }
  return 1;
}

size_t TwoWire::write(const uint8_t *bytes, size_t count) {
  for (size_t index = 0; index < count; index++) {
    write(bytes[index]);
  }
  return count;
}

int TwoWire::available() {
  if (taken == received) {
    board_note_input("Wire");
  }
  return received - taken;
}
