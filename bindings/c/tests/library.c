// The C library itself.

#include "check.h"

#define FAILS(call, status, words) CHECK((call) == (status) && strstr(lcdscope_last_error(), words) != NULL)

static const uint64_t MILLISECOND = 1000000;

static void a_driver_gets_its_screen_findings_and_incidents(void) {
  lcdscope_display *display = NULL;
  OK(lcdscope_display_new("bus=i2c; controller=aip31068; size=20x4; lose-busy-writes", &display));
  const uint8_t start[] = {0x00, 0x38, 0x0C, 0x06, 0x01};
  OK(lcdscope_display_i2c_write(display, 0x3E, start, sizeof start));
  OK(lcdscope_display_sleep(display, MILLISECOND + MILLISECOND / 5));
  OK(lcdscope_display_i2c_write(display, 0x3E, (const uint8_t *)"\x40Hello", 6));
  OK(lcdscope_display_sleep(display, 50 * MILLISECOND));

  const lcdscope_results *results = NULL;
  OK(lcdscope_display_results(display, &results));
  OK(lcdscope_display_save(display, "saved.vcd"));
  OK(lcdscope_display_save(display, "saved.html"));
  OK(lcdscope_display_free(display));
  const lcdscope_screen *const screen = &results->displays[0].screen;
  CHECK(screen->row_count == 4 && screen->column_count == 20 && screen->is_on && screen->codes[0] == 'e');
  CHECK(results->error_count == 1 && strcmp(results->findings[0].rule, "busy-write") == 0);
  CHECK(results->findings[0].severity == LCDSCOPE_ERROR && strstr(results->findings[0].help, "wait") != NULL);
  CHECK(results->incident_count == 1 && results->incidents[0].to_ns > 1e300);
  CHECK(strncmp(results->incidents[0].sent.rows[0], "Hello", 5) == 0);
  CHECK(strcmp(results->incidents[0].shown.rows[0], screen->rows[0]) == 0);
  OK(lcdscope_results_free(results));

  OK(lcdscope_analyze("saved.vcd", "controller=aip31068", &results));
  CHECK(results->error_count == 1 && strncmp(results->displays[0].screen.rows[0], "Hello", 5) == 0);
  OK(lcdscope_results_free(results));
}

static void wrong_arguments_give_a_status_and_a_message(void) {
  const lcdscope_status wrong = LCDSCOPE_INVALID_ARGUMENT;
  lcdscope_display *display = NULL;
  const lcdscope_results *results = NULL;
  uint8_t byte = 0;
  FAILS(lcdscope_display_new(NULL, NULL), wrong, "`display` is a null pointer");
  FAILS(lcdscope_display_new("colour=red", &display), wrong, "colour");
  FAILS(lcdscope_display_new("start-in=never", &display), wrong, "half-byte");
  FAILS(lcdscope_display_new("size=\xFF", &display), wrong, "UTF-8");
  FAILS(lcdscope_display_sleep(display, 1), wrong, "`display` is null");
  FAILS(lcdscope_analyze(NULL, NULL, &results), wrong, "`path`");
  FAILS(lcdscope_analyze("no such file", NULL, &results), LCDSCOPE_FILE_ERROR, "no such file");

  OK(lcdscope_display_new("bus=pcf8574", &display));
  FAILS(lcdscope_display_set_pin(display, NULL, true), wrong, "`pin`");
  FAILS(lcdscope_display_set_pin(display, "d9", true), wrong, "d9");
  FAILS(lcdscope_display_set_pin(display, "e", true), LCDSCOPE_INVALID_INPUT, "no E pin");
  FAILS(lcdscope_display_get_pin(display, "sda", NULL), wrong, "`is_high`");
  FAILS(lcdscope_display_i2c_write(display, 0x27, NULL, 1), wrong, "`bytes`");
  FAILS(lcdscope_display_i2c_read(display, 0x27, &byte, SIZE_MAX), wrong, "too many");
  FAILS(lcdscope_display_i2c_write(display, 0x62, &byte, 1), LCDSCOPE_NO_ANSWER, "0x62");
  FAILS(lcdscope_display_set_spi_format(display, 4, false), wrong, "SPI mode");
  FAILS(lcdscope_display_sleep(display, UINT64_MAX), wrong, "40 days");
  FAILS(lcdscope_display_save(display, "no/such/folder.vcd"), LCDSCOPE_FILE_ERROR, "folder.vcd");
  OK(lcdscope_display_add_i2c_device(display, 0x62));
  OK(lcdscope_display_i2c_write(display, 0x62, NULL, 0));

  OK(lcdscope_display_results(display, &results));
  OK(lcdscope_results_free(results));
  OK(lcdscope_display_free(display));
  FAILS(lcdscope_results_free(results), wrong, "freed already");
  FAILS(lcdscope_display_free(display), wrong, "has been freed");
  OK(lcdscope_display_free(NULL));
}

int main(void) {
  a_driver_gets_its_screen_findings_and_incidents();
  wrong_arguments_give_a_status_and_a_message();
  return 0;
}
