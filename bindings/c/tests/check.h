// What the tests in C and C++ share.
#ifndef CHECK_H
#define CHECK_H

#include <lcdscope.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

static inline void check(bool holds, const char *what, int line) {
  if (!holds) {
    (void)fprintf(stderr, "line %d: %s (the last error is \"%s\")\n", line, what, lcdscope_last_error());
    abort();
  }
}

#define CHECK(condition) check(condition, #condition, __LINE__)
#define OK(call) CHECK((call) == LCDSCOPE_OK)

// The first row starts with `text`, and the first finding is of `rule`. An empty rule means no finding.
static inline bool shows(const lcdscope_display *display, const char *text, const char *rule) {
  const lcdscope_results *results = NULL;
  OK(lcdscope_display_results(display, &results));
  const char *const row = results->displays[0].screen.rows[0];
  const char *const found = results->finding_count > 0 ? results->findings[0].rule : "";
  const bool is_right = strncmp(row, text, strlen(text)) == 0 && strcmp(found, rule) == 0;
  if (!is_right) {
    (void)fprintf(stderr, "it shows \"%s\", with the finding \"%s\"\n", row, found);
  }
  OK(lcdscope_results_free(results));
  return is_right;
}

#endif
