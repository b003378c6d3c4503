"""`--trace`: a CSV row for each change of a signal."""

from typing import BinaryIO

from backlit_tools.sim.pins import Signal, duty_of
from backlit_tools.sim.signals import Recorder


class Trace(Recorder):
    wants_detail = False

    def __init__(self, file: BinaryIO) -> None:
        self._file = file
        self._written: dict[str, str] = {}
        file.write(b"time_us,signal,value\n")

    def pin(self, time_ns: int, name: str, signal: Signal) -> None:
        self._row(time_ns // 1000, name, f"{duty_of(signal):.7g}")

    def number(self, time_us: int, name: str, value: float) -> None:
        self._row(time_us, name, f"{value:.6g}")

    def line(self, time_us: int, number: int, text: str) -> None:
        self._row(time_us, "line", str(number))

    def _row(self, time_us: int, name: str, value: str) -> None:
        if self._written.get(name) != value:
            self._written[name] = value
            self._file.write(f"{time_us},{name},{value}\n".encode())
