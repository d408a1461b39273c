#define DOCTEST_CONFIG_IMPLEMENT
#include <doctest.h>

#include <backpack.h>
#include <lcdscope_board.h>

TEST_CASE("the greeting is shown") {
  lcdscope_display *display = nullptr;
  REQUIRE(lcdscope_display_new("bus=pcf8574; size=16x2", &display) == LCDSCOPE_OK);
  lcdscope_board_connect(display);

  Backpack lcd;
  lcd.begin();
  lcd.print("Hello");

  const lcdscope_results *results = nullptr;
  REQUIRE(lcdscope_display_results(display, &results) == LCDSCOPE_OK);
  CHECK(doctest::String(results->displays[0].screen.rows[0]) == "Hello           ");
  CHECK(results->error_count == 0);

  lcdscope_board_connect(nullptr);
  lcdscope_results_free(results);
  lcdscope_display_free(display);
}

int main(int count, char **arguments) {
  doctest::Context context(count, arguments);
  // PlatformIO reads the results from the output.
  context.setOption("success", true);
  return context.run();
}
