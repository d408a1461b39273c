#include "Stream.h"

#include "Arduino.h"

// Nothing arrives while a program on the virtual clock waits.
int Stream::timedPeek() {
  if (peek() < 0) {
    delay(timeout);
  }
  return peek();
}

size_t Stream::read_until(int last, char *text, size_t room) {
  size_t count = 0;
  while (count < room) {
    const int next = timedRead();
    if (next < 0 || next == last) {
      break;
    }
    text[count++] = static_cast<char>(next);
  }
  return count;
}

String Stream::string_until(int last) {
  String text;
  for (char next = 0; read_until(last, &next, 1) == 1;) {
    text += next;
  }
  return text;
}

bool Stream::find(const char *text) {
  String seen;
  for (char next = 0; !seen.endsWith(text) && readBytes(&next, 1) == 1;) {
    seen += next;
  }
  return seen.endsWith(text);
}

// Skips what comes before it.
String Stream::number(const char *characters) {
  String text;
  for (int next = timedPeek(); next >= 0; next = timedPeek()) {
    if (next != 0 && strchr(characters, next)) {
      text += static_cast<char>(next);
    } else if (text.length() > 0) {
      break;
    }
    read();
  }
  return text;
}
