"""Logic 2 as far as Saleae documents it: its Python classes, and the frames of three of its analyzers."""

import sys
from collections import namedtuple
from types import SimpleNamespace

Frame = namedtuple("Frame", "type start_time end_time data")


def install(modules=sys.modules):
    modules["saleae"] = SimpleNamespace()
    modules["saleae.data"] = SimpleNamespace(GraphTimeDelta=lambda second: second)
    modules["saleae.analyzers"] = SimpleNamespace(
        AnalyzerFrame=Frame,
        HighLevelAnalyzer=object,
        StringSetting=lambda label: "",
        ChoicesSetting=lambda choices, label: choices[0],
    )


def edges(rows):
    """Each time, with the levels before it and from it on."""
    return ((time, before, now) for (_, before), (time, now) in zip(rows, rows[1:]))


def number(bits):
    return int("".join(map(str, bits)), 2)


def i2c_frames(rows):
    bits, is_address = None, False
    for time, before, now in edges(rows):
        if before["SCL"] and now["SCL"] and before["SDA"] != now["SDA"]:
            bits, is_address = [], True
            yield Frame("stop" if now["SDA"] else "start", time, time + 1e-8, {})
        elif now["SCL"] > before["SCL"] and bits is not None:
            bits.append((time, now["SDA"]))
            if len(bits) == 9:
                value, ack = number(level for _, level in bits[:8]), not now["SDA"]
                address = {"address": bytes([value >> 1]), "read": bool(value & 1)}
                data = {**(address if is_address else {"data": bytes([value])}), "ack": ack}
                yield Frame("address" if is_address else "data", bits[0][0], time, data)
                bits, is_address = [], False


def spi_frames(rows, select, miso=None):
    bits = []
    for time, before, now in edges(rows):
        if now[select] != before[select]:
            yield Frame("disable" if now[select] else "enable", time, time + 1e-8, {})
        elif now["SCK"] > before["SCK"] and not now[select]:
            bits.append((time, now["MOSI"], now.get(miso, 0)))
            if len(bits) == 8:
                times, sent, back = zip(*bits)
                yield Frame(
                    "result", times[0], time, {"mosi": bytes([number(sent)]), "miso": bytes([number(back)])}
                )
                bits = []


def parallel_frames(rows):
    for time, before, now in edges(rows):
        if before["E"] > now["E"]:
            word = number(level for name, level in before.items() if name != "E")
            yield Frame("data", time, time + 1e-6, {"data": word})
