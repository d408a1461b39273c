"""The High Level Analyzer, under a stand-in for Logic 2."""

import importlib
import json
import sys
from functools import partial
from pathlib import Path

import pytest
from logic2_stand_in import Frame, i2c_frames, install, parallel_frames, spi_frames

EXTENSION = Path(__file__).parents[1] / "logic2"


@pytest.fixture
def analyse(monkeypatch):
    def run(frames, **settings):
        modules = {}
        install(modules)
        for name, module in modules.items():
            monkeypatch.setitem(sys.modules, name, module)
        monkeypatch.syspath_prepend(EXTENSION)
        [entry] = json.loads((EXTENSION / "extension.json").read_text())["extensions"].values()
        module, name = entry["entryPoint"].split(".")
        for loaded in (module, "frame_inputs"):
            sys.modules.pop(loaded, None)
        analyzer = getattr(importlib.import_module(module), name)()
        vars(analyzer).update(settings)
        drawn = [it for frame in frames for it in analyzer.decode(frame)]
        times = [time for frame in drawn for time in (frame.start_time, frame.end_time)]
        assert times == sorted(set(times))
        assert {frame.type for frame in drawn} <= set(analyzer.result_types)
        return drawn

    return run


@pytest.mark.parametrize(
    ("setup", "frames", "settings"),
    [
        ("bus parallel4", parallel_frames, {}),
        ("bus parallel8", parallel_frames, {}),
        ("bus pcf8574", i2c_frames, {}),
        ("bus mcp23008", i2c_frames, {}),
        ("controller rw1063\nbus i2c", i2c_frames, {}),
        ("controller rw1063\nbus spi4", partial(spi_frames, select="CS", miso="RS"), {"miso": "RS"}),
        ("bus hc595", partial(spi_frames, select="LATCH"), {}),
    ],
)
def test_the_frames_are_the_lines_of_the_command(synth, analyse, setup, frames, settings):
    capture = synth(setup)
    drawn = analyse(frames(capture.rows()), **settings)
    assert [frame.data["text"] for frame in drawn] == [it["text"] for it in capture.listing()]
    assert drawn[-1].data["screen"] == "|" + "|".join(capture.check()["screen"]["rows"]) + "|"
    assert not any(frame.data["findings"] or frame.data.get("so far") for frame in drawn)


def test_a_fault_is_marked_and_its_cause_is_given(synth, analyse):
    drawn = analyse(parallel_frames(synth("bus parallel4", is_hasty=True).rows()))
    assert next(frame for frame in drawn if frame.type == "finding").data["findings"].startswith("busy-write")
    assert drawn[-1].data["so far"].startswith("busy-write")


def test_what_cannot_work_is_one_frame_that_says_why(synth, analyse, monkeypatch):
    frames = list(i2c_frames(synth("bus pcf8574").rows()))
    [wrong_option] = analyse(frames, options="size=huge")
    assert "huge" in wrong_option.data["text"]
    [wrong_input] = analyse([Frame("data", 0.0, 1.0, {"data": b"A"})] * 2)
    assert "I2C, SPI or Simple Parallel" in wrong_input.data["text"]
    monkeypatch.setitem(sys.modules, "lcdscope", None)
    [missing] = analyse(frames)
    assert "pip install --target" in missing.data["text"]
