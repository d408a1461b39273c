"""The pytest plugin. Installing the package is enough to have its fixture."""

from __future__ import annotations

import re
from collections.abc import Generator, Iterator
from pathlib import Path
from typing import Any

import pytest

from .._native import Error
from ..display import VirtualDisplay
from .board import Board

# File systems allow 255 bytes, and a test's parameters can be longer.
_LONGEST_NAME = 150


def pytest_addoption(parser: pytest.Parser) -> None:
    parser.getgroup("lcdscope").addoption(
        "--lcdscope-reports",
        metavar="FOLDER",
        help="save a VCD and an HTML report of each failed test's virtual displays in this folder",
    )


@pytest.fixture
def virtual_display() -> Iterator[Board]:
    """Call it to connect a virtual display: `display = virtual_display(bus="pcf8574", size="20x4")`.

    During the test, smbus2, RPi.GPIO, busio, machine, time.sleep and the like lead to that display.
    """
    with Board() as board:
        yield board


# The older form of a wrapper, because this module is loaded into whatever pytest the user has.
@pytest.hookimpl(hookwrapper=True)
def pytest_runtest_makereport(item: pytest.Item) -> Generator[None, Any, None]:
    report = (yield).get_result()
    board = getattr(item, "funcargs", {}).get("virtual_display")
    if report.failed and report.when == "call" and isinstance(board, Board):
        folder = item.config.getoption("lcdscope_reports")
        name = re.sub(r"[^\w.-]+", "_", item.nodeid)[-_LONGEST_NAME:]
        for number, display in enumerate(board.displays, start=1):
            lines = [str(display.screen), *map(str, display.findings)]
            if folder:
                lines.append(_save(display, Path(folder), f"{name}-{number}"))
            report.sections.append((f"virtual display {number}", "\n".join(lines)))


def _save(display: VirtualDisplay, folder: Path, name: str) -> str:
    try:
        folder.mkdir(parents=True, exist_ok=True)
        display.save(folder / f"{name}.vcd")
        display.save(folder / f"{name}.html")
    except (OSError, Error) as error:
        return f"not saved: {error}"
    return f"saved as {folder / name}.html and .vcd"
