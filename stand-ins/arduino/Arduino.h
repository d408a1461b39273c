// Stands in for the Arduino core of an Uno, on a virtual clock.
#ifndef Arduino_h
#define Arduino_h

#include <ctype.h>
#include <math.h>
#include <stdbool.h>
#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "avr/interrupt.h"
#include "avr/io.h"
#include "avr/pgmspace.h"
#include "binary.h"
#include "pins_arduino.h"

#define LOW 0x0
#define HIGH 0x1
#define INPUT 0x0
#define OUTPUT 0x1
#define INPUT_PULLUP 0x2
#define CHANGE 1
#define FALLING 2
#define RISING 3
#define DEFAULT 1
#define EXTERNAL 0
#define INTERNAL 3

#define PI 3.14159265358979323846
#define HALF_PI (PI / 2)
#define TWO_PI (PI * 2)
#define DEG_TO_RAD (PI / 180)
#define RAD_TO_DEG (180 / PI)

#define constrain(value, least, most) ((value) < (least) ? (least) : (value) > (most) ? (most) : (value))
#define radians(angle) ((angle)*DEG_TO_RAD)
#define degrees(angle) ((angle)*RAD_TO_DEG)
#define sq(value) ((value) * (value))

#define bit(number) (1UL << (number))
#define bitRead(value, number) (((value) >> (number)) & 1)
#define bitSet(value, number) ((value) |= bit(number))
#define bitClear(value, number) ((value) &= ~bit(number))
#define bitToggle(value, number) ((value) ^= bit(number))
#define bitWrite(value, number, level) ((level) ? bitSet(value, number) : bitClear(value, number))
#define lowByte(value) ((uint8_t)(value))
#define highByte(value) ((uint8_t)((value) >> 8))

#define interrupts() sei()
#define noInterrupts() cli()
#define digitalPinToInterrupt(pin) (pin)
#define clockCyclesPerMicrosecond() 16L

typedef uint8_t byte;
typedef uint16_t word;
typedef bool boolean;
typedef enum { LSBFIRST, MSBFIRST } BitOrder;

#ifdef __cplusplus
extern "C" {
#endif

void setup(void);
void loop(void);
void yield(void);

void pinMode(uint8_t pin, uint8_t mode);
void digitalWrite(uint8_t pin, uint8_t level);
int digitalRead(uint8_t pin);
// It reads 1023, which on the usual keypad shield means that no key is pressed.
int analogRead(uint8_t pin);
void analogReference(uint8_t source);
// As on a pin without PWM: high from 128 on.
void analogWrite(uint8_t pin, int value);
void shiftOut(uint8_t data_pin, uint8_t clock_pin, uint8_t order, uint8_t value);
uint8_t shiftIn(uint8_t data_pin, uint8_t clock_pin, uint8_t order);

unsigned long millis(void);
unsigned long micros(void);
void delay(unsigned long milliseconds);
void delayMicroseconds(unsigned int microseconds);

// No interrupt ever comes.
void attachInterrupt(uint8_t number, void (*handler)(void), int mode);
void detachInterrupt(uint8_t number);

// From avr-libc. Windows has the first three itself.
#ifndef _WIN32
char *itoa(int value, char *text, int base);
char *ltoa(long value, char *text, int base);
char *ultoa(unsigned long value, char *text, int base);
#endif
char *utoa(unsigned value, char *text, int base);
char *dtostrf(double value, signed char width, unsigned char decimals, char *text);

#ifdef __cplusplus
}

// Functions in place of the core's macros, so that the PC's own headers can come after this one.
template <class A, class B> constexpr auto min(A a, B b) -> decltype(a + b) { return b < a ? b : a; }
template <class A, class B> constexpr auto max(A a, B b) -> decltype(a + b) { return a < b ? b : a; }

inline uint16_t makeWord(uint16_t value) { return value; }
inline uint16_t makeWord(byte high, byte low) { return static_cast<uint16_t>(high << 8 | low); }
#define word(...) makeWord(__VA_ARGS__)

long map(long value, long from_low, long from_high, long to_low, long to_high);
long random(long above);
long random(long least, long above);
void randomSeed(unsigned long seed);
void tone(uint8_t pin, unsigned int hertz, unsigned long milliseconds = 0);
void noTone(uint8_t pin);
// No pulse ever comes.
unsigned long pulseIn(uint8_t pin, uint8_t level, unsigned long timeout_us = 1000000);

inline bool isAlpha(int c) { return isalpha(c) != 0; }
inline bool isAlphaNumeric(int c) { return isalnum(c) != 0; }
inline bool isAscii(int c) { return (c & ~0x7F) == 0; }
inline bool isControl(int c) { return iscntrl(c) != 0; }
inline bool isDigit(int c) { return isdigit(c) != 0; }
inline bool isGraph(int c) { return isgraph(c) != 0; }
inline bool isHexadecimalDigit(int c) { return isxdigit(c) != 0; }
inline bool isLowerCase(int c) { return islower(c) != 0; }
inline bool isPrintable(int c) { return isprint(c) != 0; }
inline bool isPunct(int c) { return ispunct(c) != 0; }
inline bool isSpace(int c) { return isspace(c) != 0; }
inline bool isUpperCase(int c) { return isupper(c) != 0; }
inline bool isWhitespace(int c) { return isblank(c) != 0; }

#include "HardwareSerial.h"
#include "WString.h"
#else
#define min(a, b) ((b) < (a) ? (b) : (a))
#define max(a, b) ((a) < (b) ? (b) : (a))
#endif
#endif
