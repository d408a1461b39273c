// The delays of avr-libc.
#ifndef LCDSCOPE_UTIL_DELAY_H
#define LCDSCOPE_UTIL_DELAY_H

#include "../../board.h"

#define _delay_us(microseconds) board_wait((uint64_t)((microseconds)*1e3))
#define _delay_ms(milliseconds) board_wait((uint64_t)((milliseconds)*1e6))

#endif
