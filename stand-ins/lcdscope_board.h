// Connects the Arduino and STM32 stand-ins to a virtual display, in a test of your own.
#ifndef LCDSCOPE_BOARD_H
#define LCDSCOPE_BOARD_H

#include <lcdscope.h>

#ifdef __cplusplus
extern "C" {
#endif

// From now on, I2C, SPI and the delays lead to this display, and no pin does. NULL disconnects it, which must
// be done before the display is freed. A call that the display refuses ends the program with a message.
void lcdscope_board_connect(lcdscope_display *display);

// Leads one of the host's pins to a pin of the display, such as "rs" or "d4". For an STM32, `stm32_pin` gives
// the number. The text must last as long as the connection.
void lcdscope_board_wire(uint8_t host_pin, const char *display_pin);

#ifdef __cplusplus
}
#endif
#endif
