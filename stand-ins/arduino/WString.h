// Arduino's String.
#ifndef String_class_h
#define String_class_h

#include <stdlib.h>
#include <string.h>

#include "avr/pgmspace.h"

class __FlashStringHelper;
#define F(text) (reinterpret_cast<const __FlashStringHelper *>(text))

class String {
public:
  String(const char *text = "") { assign(text, text ? strlen(text) : 0); }
  String(const __FlashStringHelper *text) : String(reinterpret_cast<const char *>(text)) {}
  String(const String &other) { assign(other.buffer, other.size); }
  explicit String(char character) { assign(&character, character ? 1 : 0); }
  explicit String(unsigned char value, unsigned char base = 10)
      : String(static_cast<unsigned>(value), base) {}
  explicit String(int value, unsigned char base = 10);
  explicit String(unsigned value, unsigned char base = 10)
      : String(static_cast<unsigned long>(value), base) {}
  explicit String(long value, unsigned char base = 10);
  explicit String(unsigned long value, unsigned char base = 10);
  explicit String(double value, unsigned char decimals = 2);
  ~String() { free(buffer); }

  String &operator=(const String &other);
  // A sketch may assign a number or a character, which the IDE's lax compiler lets pass.
  template <class T> String &operator=(const T &value) { return *this = String(value); }

  // False if it was made from a null pointer.
  explicit operator bool() const { return buffer != nullptr; }
  bool reserve(unsigned) { return true; }
  unsigned length() const { return size; }
  const char *c_str() const { return buffer ? buffer : ""; }
  char *begin() { return buffer; }
  char *end() { return buffer + size; }
  const char *begin() const { return buffer; }
  const char *end() const { return buffer + size; }

  bool concat(const String &other) { return splice(size, 0, other); }
  bool concat(char character);
  template <class T> bool concat(const T &value) { return concat(String(value)); }
  template <class T> String &operator+=(const T &value) {
    concat(value);
    return *this;
  }

  int compareTo(const String &other) const { return strcmp(c_str(), other.c_str()); }
  bool equals(const String &other) const { return size == other.size && compareTo(other) == 0; }
  bool equalsIgnoreCase(const String &other) const;
  bool operator==(const String &other) const { return equals(other); }
  bool operator!=(const String &other) const { return !equals(other); }
  bool operator<(const String &other) const { return compareTo(other) < 0; }
  bool operator>(const String &other) const { return compareTo(other) > 0; }
  bool operator<=(const String &other) const { return compareTo(other) <= 0; }
  bool operator>=(const String &other) const { return compareTo(other) >= 0; }
  bool startsWith(const String &part, unsigned offset = 0) const;
  bool endsWith(const String &part) const { return part.size <= size && startsWith(part, size - part.size); }

  char charAt(unsigned index) const { return index < size ? buffer[index] : '\0'; }
  void setCharAt(unsigned index, char character) { (*this)[index] = character; }
  char operator[](unsigned index) const { return charAt(index); }
  char &operator[](unsigned index);
  void getBytes(unsigned char *bytes, unsigned room, unsigned from = 0) const;
  void toCharArray(char *text, unsigned room, unsigned from = 0) const {
    getBytes(reinterpret_cast<unsigned char *>(text), room, from);
  }

  // These give -1 if it is not there.
  int indexOf(const String &part, unsigned from = 0) const;
  int indexOf(char character, unsigned from = 0) const { return indexOf(String(character), from); }
  int lastIndexOf(const String &part, unsigned from = ~0U) const;
  int lastIndexOf(char character) const { return lastIndexOf(String(character)); }
  int lastIndexOf(char character, unsigned from) const {
    return from < size ? lastIndexOf(String(character), from) : -1;
  }

  String substring(unsigned from) const { return substring(from, size); }
  String substring(unsigned from, unsigned to) const;
  void replace(char old_character, char character);
  void replace(const String &old_part, const String &part);
  void remove(unsigned from, unsigned count = ~0U);
  void toLowerCase();
  void toUpperCase();
  void trim();

  long toInt() const { return strtol(c_str(), nullptr, 10); }
  float toFloat() const { return strtof(c_str(), nullptr); }
  double toDouble() const { return toFloat(); }

private:
  void assign(const char *text, size_t count);
  // Puts `part` in the place of `count` characters.
  bool splice(unsigned from, unsigned count, const String &part);

  char *buffer = nullptr;
  unsigned size = 0;
};

typedef String StringSumHelper;

template <class T> String operator+(String left, const T &right) { return left += right; }
inline String operator+(const char *left, const String &right) { return String(left) += right; }
inline String operator+(char left, const String &right) { return String(left) += right; }
inline String operator+(int left, const String &right) { return String(left) += right; }
inline String operator+(unsigned left, const String &right) { return String(left) += right; }
inline String operator+(long left, const String &right) { return String(left) += right; }
inline String operator+(unsigned long left, const String &right) { return String(left) += right; }
inline String operator+(double left, const String &right) { return String(left) += right; }

#endif
