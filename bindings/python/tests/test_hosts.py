"""Small drivers of our own, on each kind of host that has a stand-in."""

import subprocess
import sys
import threading
import time

import pytest

PINS = {"rs": 7, "e": 8, "d4": 22, "d5": 23, "d6": 24, "d7": 25}
START = [0x33, 0x32, 0x28, 0x0C, 0x06, 0x01]


def send_by_pins(put, text, wait=None):
    for rs, byte in [(0, it) for it in START] + [(1, it) for it in text.encode()]:
        put(PINS["rs"], rs)
        for nibble in (byte >> 4, byte & 15):
            for bit in range(4):
                put(PINS["d4"] + bit, nibble >> bit & 1)
            put(PINS["e"], 1)
            put(PINS["e"], 0)
            (wait or time.sleep)(0.005)


def send_by_backpack(write, text):
    states = dict.fromkeys(PINS.values(), 0)

    def put(pin, level):
        states[pin] = level
        data = sum(states[PINS["d4"] + bit] << bit for bit in range(4))
        write(data << 4 | 8 | states[PINS["e"]] << 2 | states[PINS["rs"]])

    send_by_pins(put, text)


def assert_shows(display, text):
    assert (display.screen.rows[0].rstrip(), display.findings) == (text, [])


def on_rpi_gpio(is_output=True):
    import RPi.GPIO as GPIO

    GPIO.setup(list(PINS.values()), GPIO.OUT if is_output else GPIO.IN)
    return GPIO.output


def on_machine(is_output=True):
    from machine import Pin

    pins = {pin: Pin(pin, Pin.OUT if is_output else Pin.IN) for pin in PINS.values()}
    return lambda pin, level: pins[pin](level)


def on_lgpio(is_output=True):
    import lgpio

    chip = lgpio.gpiochip_open(0)
    for pin in PINS.values():
        (lgpio.gpio_claim_output if is_output else lgpio.gpio_claim_input)(chip, pin)
    return lambda pin, level: lgpio.gpio_write(chip, pin, level)


def on_gpiod(is_output=True):
    import gpiod
    from gpiod.line import Direction, Value

    settings = gpiod.LineSettings(direction=Direction.OUTPUT if is_output else Direction.INPUT)
    request = gpiod.request_lines("/dev/gpiochip0", config={tuple(PINS.values()): settings})
    return lambda pin, level: request.set_value(pin, Value(level))


def on_gpiod_1(is_output=True):
    import gpiod

    lines = {pin: gpiod.Chip("gpiochip4").get_line(pin) for pin in PINS.values()}
    for line in lines.values():
        line.request(consumer="lcd", type=gpiod.LINE_REQ_DIR_OUT if is_output else gpiod.LINE_REQ_DIR_IN)
    return lambda pin, level: lines[pin].set_value(level)


@pytest.mark.parametrize("host", [on_rpi_gpio, on_machine, on_lgpio, on_gpiod, on_gpiod_1])
def test_outputs_draw(virtual_display, host):
    display = virtual_display(gpio=PINS)
    send_by_pins(host(), "Hello")
    assert_shows(display, "Hello")


@pytest.mark.parametrize("host", [on_rpi_gpio, on_lgpio, on_gpiod, on_gpiod_1])
def test_linux_refuses_to_write_an_input(virtual_display, host):
    virtual_display(gpio=PINS)
    with pytest.raises(Exception, match=r"output|input"):
        send_by_pins(host(is_output=False), "Hello")


def test_an_input_of_micropython_draws_nothing(virtual_display):
    display = virtual_display(gpio=PINS)
    send_by_pins(on_machine(is_output=False), "Hello")
    assert display.screen.rows[0].strip() == ""


def test_a_closed_bus_takes_no_write(virtual_display):
    import busio
    import smbus2
    import spidev

    virtual_display(bus="pcf8574")
    with smbus2.SMBus(1) as linux, busio.I2C() as circuit:
        pass
    for write in (lambda: linux.write_byte(0x27, 0), lambda: spidev.SpiDev().xfer([0])):
        with pytest.raises(OSError, match="closed"):
            write()
    with pytest.raises(ValueError, match="deinitialised"):
        circuit.writeto(0x27, b"\0")


def test_i2c_of_micropython_and_lgpio_beside_another_device(virtual_display):
    import lgpio
    import machine

    display = virtual_display(bus="pcf8574", other_addresses=[0x62])
    i2c, handle = machine.I2C(0, freq=100_000), lgpio.i2c_open(1, 0x27)
    assert i2c.scan() == [0x27, 0x62]
    i2c.writeto_mem(0x62, 0, b"\x01")
    send_by_backpack(lambda byte: i2c.writeto(0x27, bytes([byte])), "First")
    assert_shows(display, "First")
    send_by_backpack(lambda byte: lgpio.i2c_write_byte(handle, byte), "Second")
    assert_shows(display, "Second")


def test_i2c_pin_by_pin(virtual_display):
    import RPi.GPIO as GPIO

    display = virtual_display(bus="pcf8574", gpio={"sda": 2, "scl": 3})

    def lines(*steps):
        for pin, is_high in steps:
            GPIO.setup(pin, GPIO.IN if is_high else GPIO.OUT)

    def write(value):
        lines((2, 0), (3, 0))
        for byte in (0x27 << 1, value):
            for bit in range(7, -1, -1):
                lines((2, byte >> bit & 1), (3, 1), (3, 0))
            lines((2, 1), (3, 1))
            assert GPIO.input(2) == 0
            lines((3, 0))
        lines((2, 0), (3, 1), (2, 1))

    send_by_backpack(write, "Soft")
    assert_shows(display, "Soft")


@pytest.mark.parametrize(("mode", "rules"), [(3, []), (2, ["spi-data-hold"])])
def test_spidev_has_modes_and_a_bit_order(virtual_display, mode, rules):
    import spidev

    display, spi = virtual_display(bus="spi4", controller="rw1063"), spidev.SpiDev(0, 0)
    spi.mode, spi.lsbfirst = mode, True
    for byte in b"\x38\x0c\x06\x01S":
        display.set_pin("rs", byte == ord("S"))
        spi.xfer2([int(f"{byte:08b}"[::-1], 2)])
        time.sleep_ms(20)
    assert (display.screen.rows[0].rstrip(), [it.rule for it in display.findings]) == ("S", rules)


def test_pwm_needs_an_output(virtual_display):
    import RPi.GPIO as GPIO

    GPIO.cleanup()
    with pytest.raises(RuntimeError, match="output"):
        GPIO.PWM(18, 100)
    GPIO.setup(18, GPIO.OUT)
    with pytest.raises(ValueError, match="duty cycle"):
        GPIO.PWM(18, 100).start(101)


@pytest.mark.parametrize("name", ["time", "monotonic", "perf_counter"])
def test_a_driver_may_spin_on_the_clock(virtual_display, name):
    def spin(seconds):
        end = getattr(time, name)() + seconds
        while getattr(time, name)() < end:
            pass

    display = virtual_display(gpio=PINS)
    send_by_pins(on_machine(), "Spun", spin)
    spin(3600)
    assert_shows(display, "Spun")
    assert 3600 < display.now < 3700


def test_a_sleep_that_is_kept_at_import_is_virtual_after_install():
    program = """
import time, lcdscope.testing
lcdscope.testing.install()
def driver(delay=time.sleep): delay(1000)
with lcdscope.testing.Board() as board:
    display = board()
    driver()
print(round(display.now))
"""
    assert subprocess.check_output([sys.executable, "-c", program], timeout=60).strip() == b"1000"


def test_a_drivers_thread_runs_while_the_test_sleeps(virtual_display):
    import smbus2

    display, stop = virtual_display(bus="pcf8574"), threading.Event()

    def redraw():
        while not stop.is_set():
            send_by_backpack(lambda byte: smbus2.SMBus(1).write_byte(0x27, byte), "Thread")

    thread = threading.Thread(target=redraw)
    thread.start()
    texts = set()
    for _ in range(20):
        time.sleep(0.0613)
        texts.add(display.screen.rows[0].rstrip())
        assert display.findings == []
    stop.set()
    thread.join()
    assert len(texts) > 2
    assert_shows(display, "Thread")


def test_the_wheel_has_the_sketch_command():
    assert b"--library" in subprocess.check_output(["lcdscope-sketch", "--help"])
