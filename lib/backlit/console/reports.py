"""The replies to `taps`, `info` and `stats`."""

from backlit import __version__
from backlit.console.fields import TAP_LABELS, put_volts

TYPE_CHECKING = False
if TYPE_CHECKING:
    from backlit.chips.base import Chip
    from backlit.clock import LoopTimes
    from backlit.console.sender import Sender
    from backlit.light.dimmer import Dimmer
    from backlit.ports.interface import Board, Port
    from backlit.sensing.taps import Taps

PROTOCOL = 1


def quote(text: str) -> str:
    """Keep a name to one value on one line, with nothing in it for a terminal to obey."""
    escaped = ""
    for char in text:
        if char < " " or "\x7f" <= char <= "\x9f":
            char = "\\x%02x" % ord(char)
        elif char in '"\\':
            char = "\\" + char
        escaped += char
    return '"' + escaped + '"'


class Reports:
    def __init__(
        self,
        sender: "Sender",
        board: "Board",
        port: "Port",
        chip: "Chip",
        dimmer: "Dimmer",
        taps: "Taps",
        times: "LoopTimes",
    ) -> None:
        self._sender = sender
        self._port = port
        self._taps = taps
        self._times = times
        ratio = 1 / dimmer.floor
        self._info = (
            "ok firmware=%s protocol=%d runtime=%s chip=%s name=%s ratio=%s strings=%d missing=%s"
            % (
                __version__,
                PROTOCOL,
                port.runtime,
                chip.name,
                quote(board["name"]),
                "%d" % round(ratio) if ratio >= 100 else "%.2f" % ratio,
                board["leds"]["strings"],
                ",".join(port.missing) or "none",
            )
        ).encode()
        sender.line(("! boot firmware=%s chip=%s" % (__version__, chip.name)).encode())

    def taps(self) -> None:
        sender = self._sender
        sender.begin(b"ok")
        for index in self._taps.fitted:
            mv = self._taps.mean_mv[index]
            put_volts(sender, TAP_LABELS[index], mv)
            if mv < 0:
                sender.put(TAP_LABELS[index])
                sender.put(b"unknown")
        sender.end()

    def info(self) -> None:
        self._sender.line(self._info)

    def stats(self) -> None:
        sender = self._sender
        timing = self._times
        sender.begin(b"ok")
        sender.number(b" loop_mean_us=", timing.total_us // max(1, timing.passes))
        sender.number(b" loop_worst_us=", timing.worst_us)
        if self._taps.fitted:
            sender.number(b" taps_ms=", self._taps.round_ms)
        free_bytes = self._port.free_heap_bytes()
        if free_bytes < 0:
            sender.put(b" heap_free=unknown")
        else:
            sender.number(b" heap_free=", free_bytes)
        sender.number(b" dropped=", sender.dropped)
        sender.end()
        timing.restart()
