#include "stm32_hal.h"

#include <stdlib.h>

#include "../board.h"

static const uint64_t MICROSECOND = 1000, MILLISECOND = 1000000, SECOND = 1000000000;
static const uint32_t USUAL_I2C_HERTZ = 100000, USUAL_SPI_HERTZ = 1000000;
enum { PORTS = 8, PINS_A_PORT = 16 };

// That of the usual STM32F103 board.
uint32_t SystemCoreClock = 72000000;
GPIO_TypeDef stm32_ports[PORTS];

uint32_t HAL_GetTick(void) { return (uint32_t)(board_poll_clock() / MILLISECOND); }

void HAL_Delay(uint32_t milliseconds) {
  board_wait(((uint64_t)milliseconds + 1) * MILLISECOND - board_now() % MILLISECOND);
}

uint32_t HAL_RCC_GetHCLKFreq(void) { return SystemCoreClock; }

void stm32_cycle(void) { board_wait(SECOND / SystemCoreClock); }

// It counts on from whatever the driver has written into it.
DWT_Type *stm32_cycle_counter(void) {
  static DWT_Type counter;
  static uint64_t counted;
  const uint64_t cycles = board_poll_clock() / MICROSECOND * (SystemCoreClock / (SECOND / MICROSECOND));
  counter.CYCCNT += (uint32_t)(cycles - counted);
  counted = cycles;
  return &counter;
}

uint32_t stm32_timer(const TIM_HandleTypeDef *timer) {
  return (uint32_t)((board_poll_clock() - timer->zero_at) / MICROSECOND);
}

void stm32_set_timer(TIM_HandleTypeDef *timer, uint32_t count) {
  timer->zero_at = board_now() - count * MICROSECOND;
}

uint8_t stm32_pin(const GPIO_TypeDef *port, uint16_t pin) {
  int number = 0;
  while (number < PINS_A_PORT - 1 && (pin >> number & 1) == 0) {
    number++;
  }
  return (uint8_t)((port - stm32_ports) * PINS_A_PORT + number);
}

static uint16_t with_bits(uint16_t bits, uint32_t chosen, bool are_set) {
  return (uint16_t)(are_set ? bits | chosen : bits & ~chosen);
}

static void apply(const GPIO_TypeDef *port, uint32_t pins) {
  const unsigned released = port->inputs | (port->open_drains & port->levels);
  for (uint16_t pin = 1; pin != 0; pin = (uint16_t)(pin << 1)) {
    const board_level driven = port->levels & pin ? BOARD_HIGH : BOARD_LOW;
    if (pins & pin) {
      board_set_pin(stm32_pin(port, pin), released & pin ? BOARD_RELEASED : driven);
    }
  }
}

void HAL_GPIO_Init(GPIO_TypeDef *port, const GPIO_InitTypeDef *settings) {
  port->inputs = with_bits(port->inputs, settings->Pin, settings->Mode == GPIO_MODE_INPUT);
  port->open_drains = with_bits(port->open_drains, settings->Pin, settings->Mode == GPIO_MODE_OUTPUT_OD);
  port->pull_ups = with_bits(port->pull_ups, settings->Pin, settings->Pull == GPIO_PULLUP);
  apply(port, settings->Pin);
}

void HAL_GPIO_WritePin(GPIO_TypeDef *port, uint16_t pins, GPIO_PinState state) {
  port->levels = with_bits(port->levels, pins, state != GPIO_PIN_RESET);
  apply(port, pins);
}

void HAL_GPIO_TogglePin(GPIO_TypeDef *port, uint16_t pins) {
  port->levels ^= pins;
  apply(port, pins);
}

GPIO_PinState HAL_GPIO_ReadPin(const GPIO_TypeDef *port, uint16_t pins) {
  const unsigned own = port->inputs & pins ? port->pull_ups : port->levels;
  const board_level level = board_get_pin(stm32_pin(port, pins));
  const bool is_high = level == BOARD_RELEASED ? (own & pins) != 0 : level == BOARD_HIGH;
  return is_high ? GPIO_PIN_SET : GPIO_PIN_RESET;
}

static uint32_t i2c_hertz(const I2C_HandleTypeDef *i2c) {
  return i2c->Init.ClockSpeed ? i2c->Init.ClockSpeed : USUAL_I2C_HERTZ;
}

static uint8_t seven_bits(uint16_t address) { return address >> 1 & 0x7F; }

static HAL_StatusTypeDef i2c_status(I2C_HandleTypeDef *i2c, bool is_answered) {
  i2c->ErrorCode = is_answered ? HAL_I2C_ERROR_NONE : HAL_I2C_ERROR_AF;
  return is_answered ? HAL_OK : HAL_ERROR;
}

HAL_StatusTypeDef HAL_I2C_Master_Transmit(I2C_HandleTypeDef *i2c, uint16_t address, const uint8_t *bytes,
                                          uint16_t count, uint32_t timeout) {
  UNUSED(timeout);
  return i2c_status(i2c, board_i2c_write(seven_bits(address), i2c_hertz(i2c), bytes, count));
}

HAL_StatusTypeDef HAL_I2C_Master_Receive(I2C_HandleTypeDef *i2c, uint16_t address, uint8_t *bytes,
                                         uint16_t count, uint32_t timeout) {
  UNUSED(timeout);
  return i2c_status(i2c, board_i2c_read(seven_bits(address), i2c_hertz(i2c), bytes, count));
}

HAL_StatusTypeDef HAL_I2C_Mem_Write(I2C_HandleTypeDef *i2c, uint16_t address, uint16_t place,
                                    uint16_t place_size, const uint8_t *bytes, uint16_t count,
                                    uint32_t timeout) {
  uint8_t *const all = malloc((size_t)count + 2);
  if (!all) {
    return HAL_ERROR;
  }
  uint16_t length = 0;
  if (place_size != I2C_MEMADD_SIZE_8BIT) {
    all[length++] = (uint8_t)(place >> 8);
  }
  all[length++] = (uint8_t)place;
  for (uint16_t index = 0; index < count; index++) {
    all[length++] = bytes[index];
  }
  const HAL_StatusTypeDef status = HAL_I2C_Master_Transmit(i2c, address, all, length, timeout);
  free(all);
  return status;
}

HAL_StatusTypeDef HAL_I2C_Mem_Read(I2C_HandleTypeDef *i2c, uint16_t address, uint16_t place,
                                   uint16_t place_size, uint8_t *bytes, uint16_t count, uint32_t timeout) {
  const HAL_StatusTypeDef status = HAL_I2C_Mem_Write(i2c, address, place, place_size, NULL, 0, timeout);
  return status == HAL_OK ? HAL_I2C_Master_Receive(i2c, address, bytes, count, timeout) : status;
}

HAL_StatusTypeDef HAL_I2C_IsDeviceReady(I2C_HandleTypeDef *i2c, uint16_t address, uint32_t trials,
                                        uint32_t timeout) {
  HAL_StatusTypeDef status = HAL_I2C_Master_Transmit(i2c, address, NULL, 0, timeout);
  for (uint32_t trial = 1; trial < trials && status != HAL_OK; trial++) {
    status = HAL_I2C_Master_Transmit(i2c, address, NULL, 0, timeout);
  }
  return status;
}

static void exchange(const SPI_HandleTypeDef *spi, uint8_t *bytes, uint16_t count) {
  const uint32_t divisor = spi->Init.BaudRatePrescaler;
  const board_spi_settings settings = {
      .hertz = divisor ? SystemCoreClock / divisor : USUAL_SPI_HERTZ,
      .mode = (uint8_t)(spi->Init.CLKPolarity | spi->Init.CLKPhase),
      .lowest_bit_first = spi->Init.FirstBit == SPI_FIRSTBIT_LSB,
  };
  board_spi(settings, bytes, count);
}

HAL_StatusTypeDef HAL_SPI_Init(SPI_HandleTypeDef *spi) {
  exchange(spi, NULL, 0);
  return HAL_OK;
}

HAL_StatusTypeDef HAL_SPI_TransmitReceive(SPI_HandleTypeDef *spi, const uint8_t *sent, uint8_t *received,
                                          uint16_t count, uint32_t timeout) {
  UNUSED(timeout);
  if (!sent || !received || count == 0) {
    return HAL_ERROR;
  }
  for (uint16_t index = 0; index < count; index++) {
    received[index] = sent[index];
  }
  exchange(spi, received, count);
  return HAL_OK;
}

HAL_StatusTypeDef HAL_SPI_Transmit(SPI_HandleTypeDef *spi, const uint8_t *bytes, uint16_t count,
                                   uint32_t timeout) {
  uint8_t *const answers = malloc((size_t)count + 1);
  const HAL_StatusTypeDef status = HAL_SPI_TransmitReceive(spi, bytes, answers, count, timeout);
  free(answers);
  return status;
}

// As the real one, it sends what is in the buffer.
HAL_StatusTypeDef HAL_SPI_Receive(SPI_HandleTypeDef *spi, uint8_t *bytes, uint16_t count, uint32_t timeout) {
  return HAL_SPI_TransmitReceive(spi, bytes, bytes, count, timeout);
}
