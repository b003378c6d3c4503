"""The console's commands. Each checks all of its words before it changes anything."""

from backlit.console.line import INVALID, Line
from backlit.settings import BOOT_MODES
from backlit.supervision.supervisor import LOCKED
from backlit.supervision.wishes import KEPT_LEVEL, Wishes
from backlit.units import FULL_LEVEL

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Callable

    from backlit.console.editor import Editor
    from backlit.console.jobs import Jobs
    from backlit.console.reports import Reports
    from backlit.supervision.keeper import Keeper
    from backlit.supervision.supervisor import Supervisor

# Each name, with the least and the most words after it. One with no method below is a job.
_TABLE = (
    (b"set", 1, 2),
    (b"status", 0, 0),
    (b"on", 0, 2),
    (b"off", 0, 1),
    (b"toggle", 0, 1),
    (b"stop", 0, 0),
    (b"zone", 2, 3),
    (b"auto", 1, 1),
    (b"freq", 0, 1),
    (b"taps", 0, 0),
    (b"clear", 0, 0),
    (b"boot", 1, 1),
    (b"save", 0, 0),
    (b"info", 0, 0),
    (b"stats", 0, 0),
    (b"watch", 1, 1),
    (b"echo", 1, 1),
    (b"maintenance", 0, 0),
    (b"log", 0, 0),
    (b"selftest", 0, 0),
    (b"help", 0, 1),
)
NAMES = tuple(row[0] for row in _TABLE)
_MANY_LINES_FROM = NAMES.index(b"log")

UNKNOWN_COMMAND = b"err command: no such command; type help for the list"
_BAD_LEVEL = b"err value: a level is 0 to 100, such as 40, 40% or 0.25"
_BAD_FADE = b"err value: a fade is 0, or up to an hour with its unit, such as 500ms or 2s"
_LOCKED = b"err locked: see log for the fault, mend it, then clear"


class Commands:
    """A command's method returns its refusal, or None for `ok`."""

    def __init__(
        self,
        line: Line,
        editor: "Editor",
        reports: "Reports",
        jobs: "Jobs",
        wishes: Wishes,
        supervisor: "Supervisor",
        keeper: "Keeper",
        has_zones: bool,
    ) -> None:
        self._line = line
        self._jobs = jobs
        self._wishes = wishes
        self._supervisor = supervisor
        self._keeper = keeper
        self._has_zones = has_zones
        self._index = INVALID
        self._fits = False
        # Bound once, as binding a method allocates.
        self._set_echo = editor.set_echo
        self._set_watch = reports.watch
        self._set_auto = wishes.set_auto
        self._methods = [getattr(self, "_" + name.decode(), None) for name in NAMES]

    def look_up(self) -> bool:
        """Find the line's command, for `run`. True if it is one with a one-line reply."""
        self._index = index = self._line.find(0, NAMES)
        _, least, most = _TABLE[index]
        self._fits = least < self._line.word_count <= most + 1
        return self._fits and 0 <= index < _MANY_LINES_FROM

    def run(self) -> bytes:
        """Return the reply, which is empty if a job will give it or the line has no words."""
        index = self._index
        if self._line.is_too_long:
            return b"err length: keep a line to 120 bytes"
        if index == INVALID:
            return UNKNOWN_COMMAND if self._line.word_count else b""
        self._wishes.note_use()
        method = self._methods[index]
        if method and self._fits:
            return method() or b"ok"
        self._jobs.start(NAMES[index] if self._fits else b"help")  # which says how to use it
        return b""

    def _fade_ms(self, word: int) -> int:
        line = self._line
        return line.fade_ms(word) if line.word_count > word else self._wishes.default_fade_ms

    def _level(self, word: int, present: int) -> int:
        """With a sign it is a step from the present level, and may be any size."""
        sign = self._line.sign(word)
        level = self._line.level(word, sign != 0)
        if sign and level != INVALID:
            return self._wishes.stepped(present, sign * level)
        return level if level <= FULL_LEVEL else INVALID

    def _switch(self, act: "Callable[[bool], None]") -> "bytes | None":
        choice = self._line.find(1, (b"off", b"on"))
        if choice == INVALID:
            return b"err value: say on or off"
        act(choice == 1)
        return None

    def _set(self) -> "bytes | None":
        level = self._level(1, self._wishes.target)
        fade_ms = self._fade_ms(2)
        if level == INVALID or fade_ms == INVALID:
            return _BAD_LEVEL if level == INVALID else _BAD_FADE
        self._wishes.set_level(level, fade_ms)
        return None

    def _on(self) -> "bytes | None":
        level = KEPT_LEVEL
        if self._line.word_count > 1:
            level = self._level(1, 0)
            if level == INVALID or self._line.sign(1):
                return _BAD_LEVEL
        return self._turn(True, level, self._fade_ms(2))

    def _off(self) -> "bytes | None":
        return self._turn(False, KEPT_LEVEL, self._fade_ms(1))

    def _toggle(self) -> "bytes | None":
        return self._turn(not self._wishes.is_on, KEPT_LEVEL, self._fade_ms(1))

    def _turn(self, is_on: bool, level: int, fade_ms: int) -> "bytes | None":
        if fade_ms == INVALID:
            return _BAD_FADE
        if not is_on:
            self._wishes.switch_off(fade_ms)
        elif self._supervisor.state == LOCKED:
            return _LOCKED
        else:
            self._wishes.switch_on(level, fade_ms)
        return None

    def _stop(self) -> None:
        self._wishes.stop()

    def _zone(self) -> "bytes | None":
        levels = self._wishes.levels
        if not self._has_zones:
            return b"err unsupported: this chip has no zones; use set"
        zone = self._line.find(1, (b"1", b"2", b"3"))
        if not 0 <= zone < len(levels):
            return ("err value: a zone is 1 to %d" % len(levels)).encode()
        level = self._level(2, levels[zone])
        fade_ms = self._fade_ms(3)
        if level == INVALID or fade_ms == INVALID:
            return _BAD_LEVEL if level == INVALID else _BAD_FADE
        self._wishes.set_zone(zone, level, fade_ms)
        return None

    def _auto(self) -> "bytes | None":
        if not self._wishes.has_ambient:
            return b"err unsupported: the board file has no taps.ambient"
        return self._switch(self._set_auto)

    def _clear(self) -> None:
        self._supervisor.clear()
        self._keeper.note_clear()

    def _boot(self) -> "bytes | None":
        mode = self._line.find(1, BOOT_MODES)
        if mode == INVALID:
            return b"err value: say off, on or last"
        self._keeper.set_boot_mode(mode)
        return None

    def _save(self) -> "bytes | None":
        if not self._keeper.can_store:
            return b"err unsupported: this board cannot store settings; set them in the board file"
        if self._keeper.save(True):
            return None
        return b"err hardware: the settings were not stored; free some space in flash"

    def _watch(self) -> "bytes | None":
        return self._switch(self._set_watch)

    def _echo(self) -> "bytes | None":
        return self._switch(self._set_echo)
