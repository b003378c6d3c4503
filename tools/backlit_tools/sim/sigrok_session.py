"""`--sigrok`: sigrok's own session file, since libsigrok 0.5 drops the volts from a VCD.

It is a zip of evenly spaced samples: the wires as bits, and each analog signal as 32-bit floats.
"""

import zipfile
from array import array
from typing import Any, BinaryIO

import numpy

from backlit_tools.boardfile import Board
from backlit_tools.sim.simulation import Simulation
from backlit_tools.sim.waves import Waves

_FINEST_STEP_NS = 1000
_MOST_SAMPLES = 5_000_000  # a longer run is sampled ten times more coarsely, and so on
_CHUNK_SAMPLES = 500_000  # libsigrok reads up to 4 MB at a time


class SigrokSession(Waves):
    def __init__(self, file: BinaryIO, board: Board) -> None:
        self._file = file
        self._names: dict[str, list[str]] = {"wire": [], "real": []}
        self._changes: dict[str, tuple[array[int], array[float]]] = {}
        super().__init__(board)

    def _declare(self, scope: str, kind: str, names: list[str]) -> None:
        self._names[kind] += names
        self._changes |= {name: (array("q", [0]), array("f", [0])) for name in names}

    def _change(self, time_ns: int, name: str, value: float | str) -> None:
        times_ns, values = self._changes[name]
        times_ns.append(time_ns)
        values.append(0 if isinstance(value, str) else value)

    def finish(self, simulation: Simulation) -> None:
        end_ns, step_ns = self._write_edges_until(simulation.now_us * 1000), _FINEST_STEP_NS
        while end_ns > step_ns * _MOST_SAMPLES:
            step_ns *= 10
        wires, reals = self._names["wire"], self._names["real"]
        with zipfile.ZipFile(self._file, "w", zipfile.ZIP_DEFLATED, compresslevel=1) as session:
            session.writestr("version", "2")
            session.writestr("metadata", _metadata(wires, reals, 10**9 // step_ns))
            chunk_ns = step_ns * _CHUNK_SAMPLES
            for chunk, from_ns in enumerate(range(0, end_ns + 1, chunk_ns), start=1):
                times_ns = numpy.arange(from_ns, min(from_ns + chunk_ns, end_ns + 1), step_ns)
                bits = numpy.column_stack([self._sample(name, times_ns) > 0 for name in wires])
                logic = numpy.packbits(bits, axis=1, bitorder="little")
                session.writestr(f"logic-1-{chunk}", logic.tobytes())
                for number, name in enumerate(reals, start=len(wires) + 1):
                    volts = self._sample(name, times_ns).astype("<f4")
                    session.writestr(f"analog-1-{number}-{chunk}", volts.tobytes())

    def _sample(self, name: str, at_ns: Any) -> Any:
        times_ns, values = map(numpy.asarray, self._changes[name])
        return values[numpy.searchsorted(times_ns, at_ns, side="right") - 1]


def _metadata(wires: list[str], reals: list[str], rate_hz: int) -> str:
    lines = [
        "[global]",
        "sigrok version=0.5.2",
        "[device 1]",
        "capturefile=logic-1",
        f"total probes={len(wires)}",
        f"samplerate={rate_hz} Hz",
        f"total analog={len(reals)}",
        *(f"probe{number}={name}" for number, name in enumerate(wires, start=1)),
        *(f"analog{number}={name}" for number, name in enumerate(reals, start=len(wires) + 1)),
        f"unitsize={(len(wires) + 7) // 8}",
    ]
    return "\n".join(lines) + "\n"
