"""Synthetic captures, and what the command says about them."""

import json
import subprocess
import sys
from pathlib import Path

import pytest

COMMAND = Path(sys.executable).with_name("lcdscope")
TEXT = 'text "Temp 21"\ngoto 2 1\ntext "<Fan> on"\n'


class Capture:
    def __init__(self, path):
        self.path = path

    def run(self, *words):
        return subprocess.run([COMMAND, *words, self.path], capture_output=True, text=True).stdout

    def listing(self):
        return [json.loads(line) for line in self.run("decode", "--format", "jsonl").splitlines()]

    def check(self):
        return json.loads(self.run("check", "--format", "json"))

    def rows(self):
        """The time and each channel's level, at every change."""
        names, *rows = (line.split(",") for line in self.path.read_text().splitlines() if line[0] != "#")
        return [(float(row[0]), dict(zip(names[1:], map(int, row[1:])))) for row in rows]


@pytest.fixture
def synth(tmp_path):
    def make(setup, *, is_hasty=False, suffix="csv"):
        fault = "pace 5us\nclear\n" if is_hasty else ""
        script, path = f"{setup}\nsample-rate 10MHz\ninit\n{fault}{TEXT}", tmp_path / f"a.{suffix}"
        subprocess.run([COMMAND, "synth", "-", "-o", path], input=script.encode(), check=True)
        return Capture(path)

    return make
