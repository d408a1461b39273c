// It has no registers, because a PC cannot stand in for them.
#ifndef LCDSCOPE_AVR_IO_H
#define LCDSCOPE_AVR_IO_H

#include <stdint.h>

#define _BV(number) (1 << (number))

#endif
