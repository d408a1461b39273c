// The STM32 HAL stand-ins, under small drivers of our own.

#include <lcdscope_board.h>
#include <stm32f1xx_hal.h>

#include "check.h"

static const uint8_t START[] = {0x38, 0x0C, 0x06, 0x01};

static lcdscope_display *connected(const char *options) {
  lcdscope_display *display = NULL;
  OK(lcdscope_display_new(options, &display));
  lcdscope_board_connect(display);
  return display;
}

static void disconnect(lcdscope_display *display) {
  lcdscope_board_connect(NULL);
  OK(lcdscope_display_free(display));
}

static void write_parallel(GPIO_PinState rs, uint8_t byte) {
  HAL_GPIO_WritePin(GPIOB, GPIO_PIN_0, rs);
  HAL_GPIO_WritePin(GPIOA, byte, GPIO_PIN_SET);
  HAL_GPIO_WritePin(GPIOA, (uint8_t)~byte, GPIO_PIN_RESET);
  HAL_GPIO_TogglePin(GPIOB, GPIO_PIN_1);
  const uint32_t start = DWT->CYCCNT;
  while (DWT->CYCCNT - start < SystemCoreClock / 1000000) {
  }
  HAL_GPIO_TogglePin(GPIOB, GPIO_PIN_1);
  HAL_Delay(2);
}

static void pins_draw_only_while_they_are_outputs(uint32_t mode, const char *text) {
  lcdscope_display *const display = connected("bus=parallel8");
  const char *const data[] = {"d0", "d1", "d2", "d3", "d4", "d5", "d6", "d7"};
  for (int bit = 0; bit < 8; bit++) {
    lcdscope_board_wire(stm32_pin(GPIOA, (uint16_t)(1 << bit)), data[bit]);
  }
  lcdscope_board_wire(stm32_pin(GPIOB, GPIO_PIN_0), "rs");
  lcdscope_board_wire(stm32_pin(GPIOB, GPIO_PIN_1), "e");
  HAL_GPIO_Init(GPIOB, &(GPIO_InitTypeDef){.Pin = GPIO_PIN_1, .Mode = mode});
  for (size_t step = 0; step < sizeof START; step++) {
    write_parallel(GPIO_PIN_RESET, START[step]);
  }
  write_parallel(GPIO_PIN_SET, 'P');
  CHECK(shows(display, text, ""));
  disconnect(display);
}

static void i2c_takes_shifted_addresses(void) {
  lcdscope_display *const display = connected("bus=i2c; controller=aip31068");
  I2C_HandleTypeDef i2c = {0};
  CHECK(HAL_I2C_Mem_Write(&i2c, 0x3E << 1, 0x00, I2C_MEMADD_SIZE_8BIT, START, sizeof START, 10) == HAL_OK);
  HAL_Delay(2);
  CHECK(HAL_I2C_Master_Transmit(&i2c, 0x3E << 1, (const uint8_t *)"\x40I2C", 4, 10) == HAL_OK);
  CHECK(shows(display, "I2C ", ""));
  CHECK(HAL_I2C_IsDeviceReady(&i2c, 0x3E, 2, 10) == HAL_ERROR && HAL_I2C_GetError(&i2c) == HAL_I2C_ERROR_AF);
  disconnect(display);
}

static void spi_sends_and_receives(void) {
  lcdscope_display *const display = connected("bus=mcp23s17");
  SPI_HandleTypeDef spi = {.Init = {.CLKPolarity = SPI_POLARITY_HIGH, .CLKPhase = SPI_PHASE_2EDGE}};
  uint8_t answer[3] = {0};
  CHECK(HAL_SPI_Transmit(&spi, (const uint8_t[]){0x40, 0x00, 0x5A}, 3, 10) == HAL_OK);
  CHECK(HAL_SPI_TransmitReceive(&spi, (const uint8_t[]){0x41, 0x00, 0x00}, answer, 3, 10) == HAL_OK);
  CHECK(answer[2] == 0x5A);
  disconnect(display);
}

int main(void) {
  const uint32_t before = HAL_GetTick();
  HAL_Delay(5);
  CHECK(HAL_GetTick() - before == 6);
  pins_draw_only_while_they_are_outputs(GPIO_MODE_OUTPUT_PP, "P ");
  pins_draw_only_while_they_are_outputs(GPIO_MODE_INPUT, "  ");
  i2c_takes_shifted_addresses();
  spi_sends_and_receives();
  return 0;
}
