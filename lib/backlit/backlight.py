"""The library's face: one backlight, driven from your own loop."""

from backlit.core import Core
from backlit.light.fade import LONGEST_FADE_MS
from backlit.supervision.supervisor import LOCKED, STATE_NAMES
from backlit.supervision.wishes import KEPT_LEVEL, LIBRARY, hundredths

TYPE_CHECKING = False
if TYPE_CHECKING:
    from backlit.ports.interface import Board, Port


def _checked(level: float) -> int:
    if not 0 <= level <= 100:
        raise ValueError("level must be 0 to 100")
    return hundredths(level)


class Backlight:
    """Call `tick` every millisecond or two. No method waits, and none is safe in an interrupt."""

    def __init__(self, board: "Board", port: "Port", _core: "Core | None" = None) -> None:
        core = _core or Core(board, port)
        self._schedule = core.schedule
        self._wishes = core.wishes
        self._supervisor = core.supervisor
        self._listed = core.listed

    def tick(self) -> None:
        self._schedule.run_pass()

    def on(self, level: "float | None" = None, fade_ms: "int | None" = None) -> None:
        if self._supervisor.state == LOCKED:
            raise RuntimeError("locked after a fault: mend it, then call clear()")
        self._wishes.switch_on(
            KEPT_LEVEL if level is None else _checked(level), self._fade_ms(fade_ms), LIBRARY
        )

    def off(self, fade_ms: "int | None" = None) -> None:
        self._wishes.switch_off(self._fade_ms(fade_ms), LIBRARY)

    def toggle(self, fade_ms: "int | None" = None) -> None:
        if self._wishes.is_on:
            self.off(fade_ms)
        else:
            self.on(None, fade_ms)

    def stop(self) -> None:
        """End a fade where it is."""
        self._wishes.stop(LIBRARY)

    def auto(self, follow: bool = True) -> None:
        """Follow the light sensor, or stop following it."""
        if follow and not self._wishes.has_ambient:
            raise ValueError("the board has no taps.ambient")
        self._wishes.set_auto(follow)

    def set(self, level: float, fade_ms: "int | None" = None) -> None:
        self._wishes.set_level(_checked(level), self._fade_ms(fade_ms), LIBRARY)

    def set_zone(self, zone: int, level: float, fade_ms: "int | None" = None) -> None:
        zone_count = len(self._wishes.levels)
        if zone not in range(1, zone_count + 1):
            raise ValueError("zone must be 1 to %d" % zone_count)
        self._wishes.set_zone(zone - 1, _checked(level), self._fade_ms(fade_ms), LIBRARY)

    def clear(self) -> None:
        self._supervisor.clear()

    def close(self) -> None:
        """Drive every control pin low now."""
        self._supervisor.halt()
        self._wishes.switch_off(0, LIBRARY)

    @property
    def state(self) -> str:
        return STATE_NAMES[self._supervisor.state].decode()

    @property
    def level(self) -> float:
        """The present output, of the brightest zone."""
        return self._supervisor.present_level() / 100

    @property
    def limit(self) -> float:
        """The highest level that heat allows now."""
        return self._wishes.limit / 100

    @property
    def temperature(self) -> "float | None":
        """In °C, or None without a working NTC."""
        tenths = self._wishes.temperature_tenths
        return None if tenths is None else tenths / 10

    @property
    def faults(self) -> "list[str]":
        return self._listed.names()

    def _fade_ms(self, fade_ms: "int | None") -> int:
        if fade_ms is None:
            return self._wishes.default_fade_ms
        if not 0 <= fade_ms <= LONGEST_FADE_MS:
            raise ValueError("fade_ms must be 0 to %d" % LONGEST_FADE_MS)
        return int(fade_ms)
