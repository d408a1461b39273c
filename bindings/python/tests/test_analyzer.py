"""The streaming analyzer. The traffic is synthetic."""

import pytest

import lcdscope

START = b"\x78\x00\x38\x0c\x01"


def send(analyzer, now, frame):
    analyzer.begin_frame(now)
    for byte in frame:
        analyzer.push_i2c_byte(now, now + 90e-6, byte)
        now += 90e-6
    analyzer.end_frame(now)
    analyzer.pause(now)
    return now + 1e-5


def test_each_operation_is_given_once_with_what_it_breaks():
    analyzer = lcdscope.Analyzer.of_i2c()
    now = send(analyzer, 0.05, START)
    assert analyzer.take_operations() == []
    with pytest.raises(lcdscope.NoDisplayError):
        analyzer.analysis()
    now = send(analyzer, now, b"\x78\x40Hello")
    first = analyzer.take_operations()
    assert [it.byte for it in first] == [*START[2:], *b"Hello"]
    assert [(it.rule, it.severity) for it in first[3].violations] == [("busy-write", "error")]
    send(analyzer, now + 0.01, b"\x78\x40!")
    assert [(it.character, it.position) for it in analyzer.take_operations()] == [("!", (0, 5))]
    assert analyzer.analysis().setup.address == 0x3C


def test_a_wrong_call_is_an_error_that_names_the_cause():
    analyzer = lcdscope.Analyzer.of_levels(["SCL", "SDA"])
    analyzer.push_levels(1, 3)
    for call, cause in [
        (lambda: analyzer.push_levels(0.5, 1), "time goes back"),
        (lambda: analyzer.push_levels(1, 1), "given already"),
        (lambda: analyzer.push_levels(2, 4), "more bits"),
        (lambda: analyzer.push_levels(float("nan"), 1), "beyond the limit"),
        (lambda: analyzer.begin_frame(2), "takes no frames"),
        (lambda: lcdscope.Analyzer.of_levels([]), "1 to 64"),
        (lambda: lcdscope.Analyzer.of_spi().push_spi_word(0, 1, 256), "does not fit"),
        (lambda: analyzer.finish(2), "no display traffic"),
        (lambda: analyzer.pause(3), "has finished"),
    ]:
        with pytest.raises(lcdscope.Error, match=cause):
            call()
