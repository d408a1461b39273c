from lcdscope_parallel.base import DisplayDecoder, channel


class Decoder(DisplayDecoder):
    id = "lcdscope_i2c"
    name = "lcdscope I2C"
    longname = "HD44780-family display on I2C, or behind a backpack"
    desc = "Instructions, text, findings and the screen."
    channels = (channel("scl", "Clock"), channel("sda", "Data"))
