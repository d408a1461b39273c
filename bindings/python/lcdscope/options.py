"""Keyword arguments, as the options of the command line."""

from __future__ import annotations

import os
from typing import Mapping, Sequence, Union

Option = Union[str, int, float, "os.PathLike[str]", Sequence[str], Mapping[str, Union[str, int]], None]

# The unit that a plain number has. The command line asks for one.
_UNITS = {"fosc": "Hz", "sample_rate": "Hz", "power_on": "s"}


def settings(options: Mapping[str, Option]) -> list[tuple[str, str]]:
    """Names and values as the command line spells them. `None` leaves an option out."""
    pairs: list[tuple[str, str]] = []
    for name, value in options.items():
        if isinstance(value, (str, os.PathLike)):
            pairs.append((name, os.fspath(value)))
        elif isinstance(value, (int, float)):
            pairs.append((name, f"{value}{_UNITS.get(name, '')}"))
        elif isinstance(value, Mapping):
            pairs.append((name, ",".join(f"{role}={line}" for role, line in value.items())))
        elif value is not None:
            pairs.extend((name, str(item)) for item in value)
    return pairs
