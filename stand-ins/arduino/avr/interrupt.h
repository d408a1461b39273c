// No interrupt ever comes, so there is none to hold off.
#ifndef LCDSCOPE_AVR_INTERRUPT_H
#define LCDSCOPE_AVR_INTERRUPT_H

#define sei() ((void)0)
#define cli() ((void)0)

#endif
