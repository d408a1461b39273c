// The names B0 to B11111111, of one to eight binary digits.
#ifndef Binary_h
#define Binary_h

// Each step adds a digit to the name, and goes on from both of the new names.
#define BINARY_1(name, value) name##0 = 2 * (value), name##1 = 2 * (value) + 1
#define BINARY_2(name, value) BINARY_1(name, value), BINARY_1(name##0, name##0), BINARY_1(name##1, name##1)
#define BINARY_3(name, value) BINARY_1(name, value), BINARY_2(name##0, name##0), BINARY_2(name##1, name##1)
#define BINARY_4(name, value) BINARY_1(name, value), BINARY_3(name##0, name##0), BINARY_3(name##1, name##1)
#define BINARY_5(name, value) BINARY_1(name, value), BINARY_4(name##0, name##0), BINARY_4(name##1, name##1)
#define BINARY_6(name, value) BINARY_1(name, value), BINARY_5(name##0, name##0), BINARY_5(name##1, name##1)
#define BINARY_7(name, value) BINARY_1(name, value), BINARY_6(name##0, name##0), BINARY_6(name##1, name##1)
#define BINARY_8(name, value) BINARY_1(name, value), BINARY_7(name##0, name##0), BINARY_7(name##1, name##1)

enum { BINARY_8(B, 0) };

#endif
