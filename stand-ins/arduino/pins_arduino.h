// The names of an Uno's pins.
#ifndef Pins_Arduino_h
#define Pins_Arduino_h

#define LED_BUILTIN 13
#define NUM_DIGITAL_PINS 20
#define NUM_ANALOG_INPUTS 6

enum { SS = 10, MOSI, MISO, SCK };
enum { A0 = 14, A1, A2, A3, A4, A5, A6, A7 };
enum { SDA = A4, SCL = A5 };

#endif
