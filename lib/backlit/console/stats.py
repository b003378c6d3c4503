"""The `stats` command: how fast the loop runs, and how much memory is left."""

TYPE_CHECKING = False
if TYPE_CHECKING:
    from backlit.clock import LoopTimes
    from backlit.console.line import Line
    from backlit.console.sender import Sender
    from backlit.ports.interface import Port
    from backlit.sensing.taps import Taps


class Job:
    def __init__(
        self, _: "Line", sender: "Sender", port: "Port", taps: "Taps", times: "LoopTimes"
    ) -> None:
        self._sender = sender
        self._port = port
        self._taps = taps
        self._times = times

    def step(self, _: int) -> bool:
        sender = self._sender
        times = self._times
        sender.number(b"ok loop_mean_us=", times.total_us // max(1, times.passes))
        sender.number(b" loop_worst_us=", times.worst_us)
        if self._taps.fitted:
            sender.number(b" taps_ms=", self._taps.round_ms)
        free_bytes = self._port.free_heap_bytes()
        if free_bytes < 0:
            sender.put(b" heap_free=unknown")
        else:
            sender.number(b" heap_free=", free_bytes)
        sender.number(b" dropped=", sender.dropped)
        sender.end()
        times.restart()
        return False
