"""Instructions, text, findings and screen of an HD44780-family display on I2C, or behind a backpack."""

from .pd import Decoder

__all__ = ["Decoder"]
