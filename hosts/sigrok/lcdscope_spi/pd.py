from lcdscope_parallel.base import DisplayDecoder, channel


class Decoder(DisplayDecoder):
    id = "lcdscope_spi"
    name = "lcdscope SPI"
    longname = "HD44780-family display on SPI, or behind a backpack"
    desc = "Instructions, text, findings and the screen."
    channels = (channel("sck", "Clock"), channel("mosi", "Data to the display"))
    optional_channels = (
        channel("cs", "Chip select, or a shift register's latch"),
        channel("rs", "Register select"),
        channel("miso", "Data from the display"),
    )
