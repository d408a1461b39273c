"""Instructions, text, findings and screen of an HD44780-family display on a parallel bus."""

from .pd import Decoder

__all__ = ["Decoder"]
