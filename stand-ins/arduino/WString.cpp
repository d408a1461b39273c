#include "WString.h"

#include "Arduino.h"

namespace {
// A sign, 32 binary digits and the final zero.
constexpr size_t LONGEST_INTEGER = 34;
// The same for the 39 digits of the largest float, a point and 255 decimals.
constexpr size_t LONGEST_FLOAT = 300;
} // namespace

String::String(int value, unsigned char base) {
  char text[LONGEST_INTEGER];
  *this = itoa(value, text, base);
}

String::String(long value, unsigned char base) {
  char text[LONGEST_INTEGER];
  *this = ltoa(value, text, base);
}

String::String(unsigned long value, unsigned char base) {
  char text[LONGEST_INTEGER];
  *this = ultoa(value, text, base);
}

String::String(double value, unsigned char decimals) {
  char text[LONGEST_FLOAT];
  *this = dtostrf(value, static_cast<signed char>(decimals + 2), decimals, text);
}

void String::assign(const char *text, size_t count) {
  char *const copy = text ? static_cast<char *>(calloc(count + 1, 1)) : nullptr;
  if (copy) {
    memcpy(copy, text, count);
  }
  free(buffer);
  buffer = copy;
  size = copy ? static_cast<unsigned>(count) : 0;
}

String &String::operator=(const String &other) {
  if (this != &other) {
    assign(other.buffer, other.size);
  }
  return *this;
}

bool String::splice(unsigned from, unsigned count, const String &part) {
  const unsigned kept = size - from - count, total = from + part.size + kept;
  char *const joined = part ? static_cast<char *>(calloc(total + 1, 1)) : nullptr;
  if (!joined) {
    return false;
  }
  memcpy(joined, c_str(), from);
  memcpy(joined + from, part.buffer, part.size);
  memcpy(joined + from + part.size, c_str() + from + count, kept);
  free(buffer);
  buffer = joined;
  size = total;
  return true;
}

// A zero counts as a character here, which is how a sketch adds user glyph 0.
bool String::concat(char character) {
  String part;
  part.assign(&character, 1);
  return concat(part);
}

bool String::equalsIgnoreCase(const String &other) const {
  String left = *this, right = other;
  left.toLowerCase();
  right.toLowerCase();
  return left == right;
}

bool String::startsWith(const String &part, unsigned offset) const {
  return offset <= size && part.size <= size - offset &&
         memcmp(c_str() + offset, part.c_str(), part.size) == 0;
}

char &String::operator[](unsigned index) {
  static char beyond_the_end;
  beyond_the_end = '\0';
  return index < size ? buffer[index] : beyond_the_end;
}

void String::getBytes(unsigned char *bytes, unsigned room, unsigned from) const {
  if (bytes && room > 0) {
    const unsigned count = from < size ? min(room - 1, size - from) : 0;
    memcpy(bytes, c_str() + min(from, size), count);
    bytes[count] = 0;
  }
}

int String::indexOf(const String &part, unsigned from) const {
  for (unsigned at = from; at < size; at++) {
    if (startsWith(part, at)) {
      return static_cast<int>(at);
    }
  }
  return -1;
}

int String::lastIndexOf(const String &part, unsigned from) const {
  int at = part.size > 0 ? static_cast<int>(min(from, size)) : -1;
  while (at >= 0 && !startsWith(part, static_cast<unsigned>(at))) {
    at--;
  }
  return at;
}

String String::substring(unsigned from, unsigned to) const {
  const unsigned first = min(min(from, to), size), end = min(max(from, to), size);
  String part;
  part.assign(c_str() + first, end - first);
  return part;
}

void String::replace(char old_character, char character) {
  for (char &own : *this) {
    own = own == old_character ? character : own;
  }
}

void String::replace(const String &old_part, const String &part) {
  const String sought = old_part.substring(0), added = part.substring(0);
  for (int at = sought.size > 0 ? indexOf(sought) : -1; at >= 0; at = indexOf(sought, at + added.size)) {
    splice(static_cast<unsigned>(at), sought.size, added);
  }
}

void String::remove(unsigned from, unsigned count) {
  if (from < size) {
    splice(from, min(count, size - from), "");
  }
}

void String::toLowerCase() {
  for (char &own : *this) {
    own = static_cast<char>(tolower(static_cast<unsigned char>(own)));
  }
}

void String::toUpperCase() {
  for (char &own : *this) {
    own = static_cast<char>(toupper(static_cast<unsigned char>(own)));
  }
}

void String::trim() {
  unsigned first = 0, end = size;
  while (first < end && isSpace(static_cast<unsigned char>(buffer[first]))) {
    first++;
  }
  while (end > first && isSpace(static_cast<unsigned char>(buffer[end - 1]))) {
    end--;
  }
  *this = substring(first, end);
}
