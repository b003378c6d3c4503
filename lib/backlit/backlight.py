"""The library's face: one backlight, driven from your own loop."""

from backlit.fade import LONGEST_FADE_MS
from backlit.parts import Parts
from backlit.supervisor import STATE_NAMES, Supervisor

TYPE_CHECKING = False
if TYPE_CHECKING:
    from backlit.ports.interface import Board, Port


def _hundredths(level: float) -> int:
    if not 0 <= level <= 100:
        raise ValueError("level must be 0 to 100")
    return max(1, round(level * 100)) if level else 0


class Backlight:
    """Call `tick` every millisecond or two. No method waits, and none is safe in an interrupt."""

    def __init__(self, board: "Board", port: "Port") -> None:
        self._parts = Parts(board, port)
        self._supervisor = Supervisor(board, self._parts)
        self._supervisor.set_level(_hundredths(board["policy"]["level"]), 0)

    def tick(self) -> None:
        self._supervisor.tick(self._parts.tick())

    def on(self, level: "float | None" = None, fade_ms: "int | None" = None) -> None:
        if self._supervisor.lock_reason:
            raise RuntimeError("locked after a fault: mend it, then call clear()")
        hundredths = -1 if level is None else _hundredths(level)
        self._supervisor.switch_on(hundredths, self._fade_ms(fade_ms))

    def off(self, fade_ms: "int | None" = None) -> None:
        self._supervisor.switch_off(self._fade_ms(fade_ms))

    def set(self, level: float, fade_ms: "int | None" = None) -> None:
        self._supervisor.set_level(_hundredths(level), self._fade_ms(fade_ms))

    def set_zone(self, zone: int, level: float, fade_ms: "int | None" = None) -> None:
        zone_count = self._parts.pins.zone_count
        if zone not in range(1, zone_count + 1):
            raise ValueError("zone must be 1 to %d" % zone_count)
        self._supervisor.set_zone(zone - 1, _hundredths(level), self._fade_ms(fade_ms))

    def clear(self) -> None:
        self._supervisor.clear()

    def close(self) -> None:
        """Drive every control pin low now."""
        self._supervisor.halt()

    @property
    def state(self) -> str:
        return STATE_NAMES[self._supervisor.state].decode()

    @property
    def level(self) -> float:
        """The present output, of the brightest zone."""
        return self._supervisor.present_level() / 100

    @property
    def faults(self) -> "list[str]":
        return self._parts.faults.names()

    def _fade_ms(self, fade_ms: "int | None") -> int:
        if fade_ms is None:
            return self._supervisor.default_fade_ms
        if not 0 <= fade_ms <= LONGEST_FADE_MS:
            raise ValueError("fade_ms must be 0 to %d" % LONGEST_FADE_MS)
        return int(fade_ms)
