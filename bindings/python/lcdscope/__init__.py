"""Analyse captures of HD44780-family displays, and test drivers against a virtual one."""

from ._native import Error, NoDisplayError, __version__
from .analyzer import Analyzer
from .capture import analyze
from .display import VirtualDisplay
from .results import (
    Analysis,
    DisplayAnalysis,
    Finding,
    Incident,
    Operation,
    Screen,
    Setup,
    TimingRow,
    Violation,
)

__all__ = [
    "Analysis",
    "Analyzer",
    "DisplayAnalysis",
    "Error",
    "Finding",
    "Incident",
    "NoDisplayError",
    "Operation",
    "Screen",
    "Setup",
    "TimingRow",
    "Violation",
    "VirtualDisplay",
    "__version__",
    "analyze",
]
