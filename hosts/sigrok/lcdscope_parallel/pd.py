from lcdscope_parallel.base import DisplayDecoder, channel


class Decoder(DisplayDecoder):
    id = "lcdscope_parallel"
    name = "lcdscope parallel"
    longname = "HD44780-family display on a parallel bus"
    desc = "Instructions, text, findings and the screen."
    channels = (
        channel("rs", "Register select"),
        channel("e", "Enable"),
        *(channel(f"d{bit}", f"Data bit {bit}") for bit in range(4, 8)),
    )
    optional_channels = (
        channel("rw", "Read or write"),
        channel("e2", "Second enable, on a 40x4"),
        *(channel(f"d{bit}", f"Data bit {bit}") for bit in range(4)),
    )
