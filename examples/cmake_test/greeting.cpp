#include <backpack.h>
#include <lcdscope_board.h>

int main() {
  lcdscope_display *display = nullptr;
  if (lcdscope_display_new("bus=pcf8574; size=16x2", &display) != LCDSCOPE_OK) {
    puts(lcdscope_last_error());
    return 1;
  }
  lcdscope_board_connect(display);

  Backpack lcd;
  lcd.begin();
  lcd.print("Hello");

  const lcdscope_results *results = nullptr;
  lcdscope_display_results(display, &results);
  for (size_t index = 0; index < results->finding_count; index++) {
    printf("%s: %s\n", results->findings[index].rule, results->findings[index].message);
  }
  const bool is_shown = strcmp(results->displays[0].screen.rows[0], "Hello           ") == 0;
  const bool passes = is_shown && results->error_count == 0;

  lcdscope_board_connect(nullptr);
  lcdscope_results_free(results);
  lcdscope_display_free(display);
  return passes ? 0 : 1;
}
