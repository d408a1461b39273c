"""The decoders, under the real sigrok-cli."""

import os
import re
import subprocess
from pathlib import Path

import pytest

import lcdscope

DECODERS = Path(__file__).parents[1] / "sigrok"
FOUR = "rs=RS:rw=RW:e=E:" + ":".join(f"d{bit}=D{bit}" for bit in range(4, 8))
BUSES = [
    ("bus parallel4", f"lcdscope_parallel:{FOUR}"),
    ("bus parallel8", f"lcdscope_parallel:{FOUR}:d0=D0:d1=D1:d2=D2:d3=D3"),
    ("bus pcf8574", "lcdscope_i2c:scl=SCL:sda=SDA"),
    ("bus mcp23008", "lcdscope_i2c:scl=SCL:sda=SDA"),
    ("controller rw1063\nbus i2c", "lcdscope_i2c:scl=SCL:sda=SDA"),
    ("controller rw1063\nbus spi4", "lcdscope_spi:sck=SCK:mosi=MOSI:cs=CS:rs=RS"),
    ("bus hc595", "lcdscope_spi:sck=SCK:mosi=MOSI:cs=LATCH"),
]


def as_session(capture):
    session = capture.path.with_suffix(".sr")
    subprocess.run(["sigrok-cli", "-I", "vcd:downsample=100", "-i", capture.path, "-o", session], check=True)
    capture.path = session
    return capture


def row(capture, decoder, name, has_module=True):
    modules = str(Path(lcdscope.__file__).parents[1]) if has_module else ""
    environment = {
        **{"PATH": os.defpath, "LC_ALL": "C.UTF-8", "PYTHONDONTWRITEBYTECODE": "1"},
        **{"SIGROKDECODE_DIR": str(DECODERS), "PYTHONPATH": modules},
    }
    words = ["sigrok-cli", "-i", capture.path, "-P", decoder, "-A", f"{decoder.split(':')[0]}={name}"]
    run = subprocess.run(words, capture_output=True, text=True, env=environment, timeout=60)
    assert "Traceback" not in run.stderr, run.stderr
    return [line.split(": ", 1)[1] for line in run.stdout.splitlines()]


@pytest.mark.parametrize(("setup", "decoder"), BUSES)
def test_the_rows_are_those_of_the_command(synth, setup, decoder):
    capture = as_session(synth(setup, suffix="vcd"))
    assert row(capture, decoder, "instructions") == [it["text"] for it in capture.listing()]
    assert row(capture, decoder, "text") == ["Temp 21", "<Fan> on"]
    assert row(capture, decoder, "screen")[-1] == "|" + "|".join(capture.check()["screen"]["rows"]) + "|"
    assert row(capture, decoder, "findings") == []


def test_a_fault_is_marked_and_its_cause_is_given(synth):
    capture = as_session(synth("bus parallel4", is_hasty=True, suffix="vcd"))
    findings = row(capture, BUSES[0][1], "findings")
    marks = [it for it in findings if not it.startswith("So far")]
    assert marks == re.findall(r"\^ \w+ (.*) at ", capture.run("decode"))
    assert marks[0].startswith("busy-write")
    assert capture.check()["findings"][0]["help"] in findings[len(marks)]


def test_a_dead_strobe_is_named_although_no_instruction_is_decoded(synth):
    capture = as_session(synth("bus parallel4", suffix="vcd"))
    findings = row(capture, BUSES[0][1].replace("rw=RW:e=E", "e=RW"), "findings")
    assert len(findings) == 1
    assert "E stays low" in findings[0]


def test_what_cannot_work_is_explained(synth):
    capture, decoder = as_session(synth("bus pcf8574", suffix="vcd")), BUSES[2][1]
    assert "pip install --target" in row(capture, decoder, "findings", has_module=False)[0]
    assert "huge" in row(capture, decoder + ":size=huge", "findings")[0]
    parallel = as_session(synth("bus parallel4", suffix="vcd"))
    assert "no display traffic" in row(parallel, "lcdscope_i2c:scl=RW:sda=RS", "findings")[0]
    assert "No display yet" in row(parallel, "lcdscope_i2c:scl=RW:sda=RS", "screen")[0]
