"""What is wanted of the light, and the one rule for who wins.

The host's enable pin and heat limit everything. Below them the latest change wins, and a level
from anywhere but the light sensor ends `auto`.
"""

TYPE_CHECKING = False
if TYPE_CHECKING:
    from backlit.light.fade import Fade
    from backlit.ports.interface import Board
    from backlit.supervision.supervisor import Supervisor

KEPT_LEVEL = -1

# A wish's source is the name that `status` shows. An input goes by its key in the board file.
BOOT = b"boot"
CONSOLE = b"console"
LIBRARY = b"library"
AMBIENT = b"ambient"
# These speak again after a reset, and may change all day long: what they say is never stored.
_UNSTORED = (b"pwm", b"knob", AMBIENT, b"enable", b"timeout")


def hundredths(level: float) -> int:
    """Only 0 is dark."""
    return max(1, round(level * 100)) if level else 0


class Wishes:
    def __init__(self, board: "Board", supervisor: "Supervisor", fades: "list[Fade]") -> None:
        self.min_level = hundredths(board["dimming"].get("min_level", 0))
        self.max_level = hundredths(board["dimming"].get("max_level", 100))
        self.default_fade_ms = supervisor.default_fade_ms
        self.has_ambient = "ambient" in board.get("sensors", ())

        self.is_on = False
        self.is_auto = self.has_ambient
        self.target = self._in_range(hundredths(board["policy"]["level"]))
        self.levels = [self.target] * len(fades)
        self.source = BOOT  # of the level
        self.uses = 0  # changes with every sign that someone is there

        # What may be stored.
        self.kept_on = False
        self.kept_auto = self.is_auto
        self.kept_target = self.target
        self.kept_levels = list(self.levels)

        self.limit = self.max_level  # the highest level that heat allows
        self.temperature_tenths: int | None = None  # of °C
        self.veto = b""  # what forbids all light: b"enable" or b"heat"
        self.is_taken_over = False  # by a selftest or a shutdown

        self._supervisor = supervisor
        self._fades = fades
        self._is_allowed = True
        self._ambient_level = KEPT_LEVEL

    def switch_on(self, level: int, fade_ms: int, source: bytes = CONSOLE) -> None:
        self._switch(True, source)
        if level == KEPT_LEVEL:
            self._send(fade_ms)
        else:
            self.set_level(level, fade_ms, source)

    def switch_off(self, fade_ms: int, source: bytes = CONSOLE) -> None:
        self._switch(False, source)
        self._send(fade_ms)

    def toggle(self, fade_ms: int, source: bytes = CONSOLE) -> None:
        self._switch(not self.is_on, source)
        self._send(fade_ms)

    def set_level(self, level: int, fade_ms: int, source: bytes = CONSOLE) -> None:
        """Of every zone. It never switches on."""
        self.target = level = self._in_range(level)
        for zone in range(len(self.levels)):
            self.levels[zone] = level
        self._note_level(source)
        if self.is_on:
            self._send(fade_ms)

    def set_zone(self, zone: int, level: int, fade_ms: int, source: bytes = CONSOLE) -> None:
        self.levels[zone] = self._in_range(level)
        self._note_level(source)
        if self.is_on and not self.is_taken_over:
            self._supervisor.want(True, self.levels, fade_ms, zone)

    def stepped(self, level: int, step: int) -> int:
        """Where a step up or down from this level ends."""
        return self._in_range(max(level + step, min(level, self.min_level)))

    def nudge(self, step: int, fade_ms: int, source: bytes) -> bool:
        """A step by hand, which goes down from what is seen. False if the level stays."""
        before = self.target
        start = min(before, self.limit or before) if step < 0 else before
        self.set_level(self.stepped(start, step), fade_ms, source)
        return self.target != before

    def stop(self, source: bytes = CONSOLE) -> None:
        """End every fade where it is, even a fade to off."""
        if self.is_taken_over or not self._supervisor.is_enabled():
            return
        zone = stopped = 0
        for fade in self._fades:
            if fade.level != fade.goal:
                self.levels[zone] = self._in_range(min(fade.level, self.limit))
                stopped += 1
            zone += 1
        if stopped:
            if stopped == zone:
                self.target = max(self.levels)
            self._switch(True, source)
            self._note_level(source)
            self._send(0)

    def set_auto(self, is_auto: bool) -> None:
        self.is_auto = self.kept_auto = is_auto and self.has_ambient
        self.note_ambient(self._ambient_level, self.default_fade_ms)

    def note_ambient(self, level: int, fade_ms: int) -> None:
        self._ambient_level = level
        if self.is_auto and level != KEPT_LEVEL:
            self.set_level(level, fade_ms, AMBIENT)

    def offer_level(self, level: int, source: bytes) -> None:
        """An input's first reading. That is no change, so it yields to all but the stored level."""
        if self.source == BOOT and not self.is_auto:
            self.set_level(level, 0, source)

    def restore(self, target: int, levels: "list[int]", is_auto: bool = True) -> None:
        """Take up stored settings, before anything is switched on."""
        self.target = self.kept_target = self._in_range(target)
        for zone in range(len(self.levels)):
            self.levels[zone] = self.kept_levels[zone] = self._in_range(levels[zone])
        self.set_auto(is_auto)

    def note_use(self) -> None:
        self.uses = self.uses + 1 & 0xFFFF

    def allow(self, is_allowed: bool) -> None:
        """Follow the host's enable pin."""
        self._is_allowed = is_allowed
        self._restrict()

    def note_temperature(self, tenths: "int | None") -> None:
        self.temperature_tenths = tenths

    def set_limit(self, limit: int) -> None:
        self.limit = limit
        self._restrict()

    def take_over(self, level: int) -> None:
        """Give this level, or switch off for 0. Other wishes wait for `hand_back`; limits hold."""
        self.is_taken_over = True
        self._supervisor.want(level > 0, [level] * len(self.levels), 0)

    def hand_back(self) -> None:
        self.is_taken_over = False
        self._send(self.default_fade_ms if self.is_on else 0)

    def _in_range(self, level: int) -> int:
        return level and min(max(level, self.min_level), self.max_level)

    def _switch(self, is_on: bool, source: bytes) -> None:
        self.is_on = is_on
        self.note_use()
        if source not in _UNSTORED:
            self.kept_on = is_on

    def _note_level(self, source: bytes) -> None:
        self.source = source
        self.is_auto = source == AMBIENT
        if source not in _UNSTORED:
            self.note_use()
            self.kept_auto = False
            self.kept_target = self.target
            for zone in range(len(self.levels)):
                self.kept_levels[zone] = self.levels[zone]

    def _send(self, fade_ms: int) -> None:
        if not self.is_taken_over:
            self._supervisor.want(self.is_on, self.levels, fade_ms)

    def _restrict(self) -> None:
        self.veto = b"enable" if not self._is_allowed else b"" if self.limit else b"heat"
        self._supervisor.restrict(self.limit, self.veto)
