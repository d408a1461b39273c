// Stands in for the part of the STM32 HAL that display drivers use, on a virtual clock.
#ifndef LCDSCOPE_STM32_HAL_H
#define LCDSCOPE_STM32_HAL_H

#include <stddef.h>
#include <stdint.h>

#ifdef __cplusplus
extern "C" {
#endif

typedef enum { HAL_OK, HAL_ERROR, HAL_BUSY, HAL_TIMEOUT } HAL_StatusTypeDef;
#define HAL_MAX_DELAY 0xFFFFFFFFU
#define UNUSED(value) ((void)(value))
#define __IO volatile
#define __ASM __asm__

// Time

extern uint32_t SystemCoreClock;

uint32_t HAL_GetTick(void);
// As the real one, it waits for one tick more than it is asked to.
void HAL_Delay(uint32_t milliseconds);
uint32_t HAL_RCC_GetHCLKFreq(void);
#define HAL_RCC_GetSysClockFreq HAL_RCC_GetHCLKFreq
void stm32_cycle(void);
#define __NOP() stm32_cycle()
#define __disable_irq() ((void)0)
#define __enable_irq() ((void)0)

// The cycle counter, which drivers read for short delays.
typedef struct {
  uint32_t CTRL, CYCCNT, DEMCR;
} DWT_Type;
DWT_Type *stm32_cycle_counter(void);
#define DWT (stm32_cycle_counter())
#define CoreDebug DWT
#define DWT_CTRL_CYCCNTENA_Msk 0x1U
#define CoreDebug_DEMCR_TRCENA_Msk 0x1000000U

// A timer that counts microseconds, as drivers set one up for the same purpose.
typedef struct {
  uint64_t zero_at;
} TIM_HandleTypeDef;
uint32_t stm32_timer(const TIM_HandleTypeDef *timer);
void stm32_set_timer(TIM_HandleTypeDef *timer, uint32_t count);
#define __HAL_TIM_GET_COUNTER(timer) stm32_timer(timer)
#define __HAL_TIM_SET_COUNTER(timer, count) stm32_set_timer(timer, count)
#define HAL_TIM_Base_Start(timer) stm32_set_timer(timer, 0)

// GPIO. A pin is an output until HAL_GPIO_Init says otherwise, because the code that CubeMX writes is not
// compiled.

// It has no registers, because a PC cannot stand in for them.
typedef struct {
  uint16_t levels, inputs, open_drains, pull_ups;
} GPIO_TypeDef;
extern GPIO_TypeDef stm32_ports[];
#define GPIOA (&stm32_ports[0])
#define GPIOB (&stm32_ports[1])
#define GPIOC (&stm32_ports[2])
#define GPIOD (&stm32_ports[3])
#define GPIOE (&stm32_ports[4])
#define GPIOF (&stm32_ports[5])
#define GPIOG (&stm32_ports[6])
#define GPIOH (&stm32_ports[7])
#define __HAL_RCC_GPIOA_CLK_ENABLE() ((void)0)
#define __HAL_RCC_GPIOB_CLK_ENABLE() ((void)0)
#define __HAL_RCC_GPIOC_CLK_ENABLE() ((void)0)
#define __HAL_RCC_GPIOD_CLK_ENABLE() ((void)0)
#define __HAL_RCC_GPIOE_CLK_ENABLE() ((void)0)
#define __HAL_RCC_GPIOF_CLK_ENABLE() ((void)0)
#define __HAL_RCC_GPIOG_CLK_ENABLE() ((void)0)
#define __HAL_RCC_GPIOH_CLK_ENABLE() ((void)0)

#define GPIO_PIN_0 ((uint16_t)0x0001)
#define GPIO_PIN_1 ((uint16_t)0x0002)
#define GPIO_PIN_2 ((uint16_t)0x0004)
#define GPIO_PIN_3 ((uint16_t)0x0008)
#define GPIO_PIN_4 ((uint16_t)0x0010)
#define GPIO_PIN_5 ((uint16_t)0x0020)
#define GPIO_PIN_6 ((uint16_t)0x0040)
#define GPIO_PIN_7 ((uint16_t)0x0080)
#define GPIO_PIN_8 ((uint16_t)0x0100)
#define GPIO_PIN_9 ((uint16_t)0x0200)
#define GPIO_PIN_10 ((uint16_t)0x0400)
#define GPIO_PIN_11 ((uint16_t)0x0800)
#define GPIO_PIN_12 ((uint16_t)0x1000)
#define GPIO_PIN_13 ((uint16_t)0x2000)
#define GPIO_PIN_14 ((uint16_t)0x4000)
#define GPIO_PIN_15 ((uint16_t)0x8000)
#define GPIO_PIN_All ((uint16_t)0xFFFF)

typedef enum { GPIO_PIN_RESET, GPIO_PIN_SET } GPIO_PinState;
enum { GPIO_MODE_INPUT = 0x00, GPIO_MODE_OUTPUT_PP = 0x01, GPIO_MODE_OUTPUT_OD = 0x11 };
enum { GPIO_NOPULL, GPIO_PULLUP, GPIO_PULLDOWN };
enum { GPIO_SPEED_FREQ_LOW, GPIO_SPEED_FREQ_MEDIUM, GPIO_SPEED_FREQ_HIGH, GPIO_SPEED_FREQ_VERY_HIGH };

typedef struct {
  uint32_t Pin, Mode, Pull, Speed, Alternate;
} GPIO_InitTypeDef;

void HAL_GPIO_Init(GPIO_TypeDef *port, const GPIO_InitTypeDef *settings);
void HAL_GPIO_WritePin(GPIO_TypeDef *port, uint16_t pins, GPIO_PinState state);
void HAL_GPIO_TogglePin(GPIO_TypeDef *port, uint16_t pins);
GPIO_PinState HAL_GPIO_ReadPin(const GPIO_TypeDef *port, uint16_t pins);
// The number of a pin, for `lcdscope_board_wire`.
uint8_t stm32_pin(const GPIO_TypeDef *port, uint16_t pin);

// I2C. Addresses are shifted left by one, as in the real HAL.

typedef struct {
  struct {
    // Zero means 100 kHz.
    uint32_t ClockSpeed;
  } Init;
  uint32_t ErrorCode;
} I2C_HandleTypeDef;
enum { HAL_I2C_ERROR_NONE = 0, HAL_I2C_ERROR_AF = 4 };
enum { I2C_MEMADD_SIZE_8BIT = 1, I2C_MEMADD_SIZE_16BIT = 2 };

HAL_StatusTypeDef HAL_I2C_Master_Transmit(I2C_HandleTypeDef *i2c, uint16_t address, const uint8_t *bytes,
                                          uint16_t count, uint32_t timeout);
HAL_StatusTypeDef HAL_I2C_Master_Receive(I2C_HandleTypeDef *i2c, uint16_t address, uint8_t *bytes,
                                         uint16_t count, uint32_t timeout);
HAL_StatusTypeDef HAL_I2C_Mem_Write(I2C_HandleTypeDef *i2c, uint16_t address, uint16_t place,
                                    uint16_t place_size, const uint8_t *bytes, uint16_t count,
                                    uint32_t timeout);
HAL_StatusTypeDef HAL_I2C_Mem_Read(I2C_HandleTypeDef *i2c, uint16_t address, uint16_t place,
                                   uint16_t place_size, uint8_t *bytes, uint16_t count, uint32_t timeout);
HAL_StatusTypeDef HAL_I2C_IsDeviceReady(I2C_HandleTypeDef *i2c, uint16_t address, uint32_t trials,
                                        uint32_t timeout);
#define HAL_I2C_GetError(i2c) ((i2c)->ErrorCode)

// SPI, in words of 8 bits.

typedef struct {
  struct {
    uint32_t CLKPolarity, CLKPhase, FirstBit;
    // What SystemCoreClock is divided by. Zero means 1 MHz.
    uint32_t BaudRatePrescaler;
  } Init;
} SPI_HandleTypeDef;
enum { SPI_POLARITY_LOW = 0, SPI_POLARITY_HIGH = 2 };
enum { SPI_PHASE_1EDGE, SPI_PHASE_2EDGE };
enum { SPI_FIRSTBIT_MSB, SPI_FIRSTBIT_LSB };
enum {
  SPI_BAUDRATEPRESCALER_2 = 2,
  SPI_BAUDRATEPRESCALER_4 = 4,
  SPI_BAUDRATEPRESCALER_8 = 8,
  SPI_BAUDRATEPRESCALER_16 = 16,
  SPI_BAUDRATEPRESCALER_32 = 32,
  SPI_BAUDRATEPRESCALER_64 = 64,
  SPI_BAUDRATEPRESCALER_128 = 128,
  SPI_BAUDRATEPRESCALER_256 = 256,
};

// It moves the clock to its resting level.
HAL_StatusTypeDef HAL_SPI_Init(SPI_HandleTypeDef *spi);
HAL_StatusTypeDef HAL_SPI_Transmit(SPI_HandleTypeDef *spi, const uint8_t *bytes, uint16_t count,
                                   uint32_t timeout);
HAL_StatusTypeDef HAL_SPI_Receive(SPI_HandleTypeDef *spi, uint8_t *bytes, uint16_t count, uint32_t timeout);
HAL_StatusTypeDef HAL_SPI_TransmitReceive(SPI_HandleTypeDef *spi, const uint8_t *sent, uint8_t *received,
                                          uint16_t count, uint32_t timeout);

#ifdef __cplusplus
}
#endif
#endif
