"""A test of code that uses RPLCD, with no hardware. Run it with `pytest examples/test_rplcd.py`."""


def show_temperature(celsius):
    from RPLCD.i2c import CharLCD

    lcd = CharLCD("PCF8574", 0x27, cols=16, rows=2)
    lcd.write_string(f"Temp {celsius:.1f} C")


def test_the_temperature_is_shown(virtual_display):
    display = virtual_display(bus="pcf8574", size="16x2", address=0x27)
    show_temperature(21.5)
    assert display.screen.rows[0].rstrip() == "Temp 21.5 C"
    assert display.errors == []
