"""Puts the stand-ins in the place of the real modules, and takes them out again."""

from __future__ import annotations

import sys
import time
from contextlib import ExitStack
from types import ModuleType
from unittest.mock import patch

from . import busio, digitalio, gpio, gpiod, gpiod_line, lgpio, machine, pins, smbus, spidev, utime


def _stand_ins() -> dict[str, ModuleType]:
    rpi = ModuleType("RPi")
    vars(rpi).update(GPIO=gpio, __path__=[])
    micropython = ModuleType("micropython")
    vars(micropython).update(const=lambda value: value)
    return {
        "smbus": smbus,
        "smbus2": smbus,
        "RPi": rpi,
        "RPi.GPIO": gpio,
        "busio": busio,
        "digitalio": digitalio,
        "board": pins,
        "microcontroller": pins,
        "spidev": spidev,
        "lgpio": lgpio,
        "gpiod": gpiod,
        "gpiod.line": gpiod_line,
        "machine": machine,
        "micropython": micropython,
        "utime": utime,
    }


_STAND_INS = _stand_ins()


def install() -> None:
    """Make `import RPi.GPIO` and the like give the stand-ins from now on.

    Call it in `conftest.py` if a test file imports a driver at its top, and the driver's modules are not
    installed or refuse to load on this computer. The functions of `time` are replaced too, because a
    driver may keep them. Outside a test they are the real ones.
    """
    sys.modules.update(_STAND_INS)
    vars(time).update(utime.FOR_TIME)


def _replacements() -> dict[int, object]:
    """The stand-in for each real thing that has been loaded, by the real one's identity."""
    replacements: dict[int, object] = {id(real): utime.FOR_TIME[name] for name, real in utime.REAL.items()}
    for name, stand_in in _STAND_INS.items():
        real = sys.modules.get(name)
        if real is not None and real is not stand_in:
            replacements[id(real)] = stand_in
            for key, own in vars(stand_in).items():
                if isinstance(own, type) and own.__module__ == stand_in.__name__ and key in vars(real):
                    replacements[id(vars(real)[key])] = own
    return replacements


def substitute(undo: ExitStack) -> None:
    """Also reaches the modules that have imported the real things already, as by `from time import sleep`."""
    replacements = _replacements()
    for module in list(sys.modules.values()):
        if isinstance(module, ModuleType) and module is not utime:
            for name, value in list(vars(module).items()):
                if id(value) in replacements:
                    undo.enter_context(patch.object(module, name, replacements[id(value)]))
    for name, function in utime.FOR_TIME.items():
        undo.enter_context(patch.object(time, name, function, create=True))
    for name, stand_in in _STAND_INS.items():
        undo.callback(_restore, name, sys.modules.get(name))
        sys.modules[name] = stand_in


def _restore(name: str, module: ModuleType | None) -> None:
    if module is None:
        sys.modules.pop(name, None)
    else:
        sys.modules[name] = module
