"""The console's commands. Each checks all of its words before it changes anything."""

from backlit.console.line import INVALID, LONGEST_LINE_BYTES, Line
from backlit.settings import BOOT_MODES
from backlit.supervision.supervisor import OFF, Supervisor
from backlit.supervision.wishes import KEPT_LEVEL, Wishes

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Callable

    from backlit.console.history import History
    from backlit.console.reports import Reports
    from backlit.console.sender import Sender
    from backlit.console.status import Status
    from backlit.supervision.keeper import Keeper

    # A reply of many lines. It is called with 0, 1, 2 and so on, until it returns False.
    Job = Callable[[int], bool]

# Name, least and most words after it, how to call it, and what it does.
_TABLE = (
    (b"set", 1, 2, b"set LEVEL [FADE]", b"change the level; +5 and -5 move it"),
    (b"status", 0, 0, b"status", b"state, level and faults"),
    (b"on", 0, 2, b"on [LEVEL [FADE]]", b"start up and fade in"),
    (b"off", 0, 1, b"off [FADE]", b"fade out and shut down"),
    (b"zone", 2, 3, b"zone N LEVEL [FADE]", b"one zone's level, until the next set"),
    (b"taps", 0, 0, b"taps", b"mean volts at each tap"),
    (b"log", 0, 0, b"log", b"past events, oldest first"),
    (b"clear", 0, 0, b"clear", b"forget faults, unlock and restart"),
    (b"boot", 1, 1, b"boot off|on|last", b"what to do at power-up"),
    (b"save", 0, 0, b"save", b"store the settings now"),
    (b"info", 0, 0, b"info", b"versions, chip, board and dimming ratio"),
    (b"selftest", 0, 0, b"selftest", b"check the wiring; lights the panel briefly"),
    (b"stats", 0, 0, b"stats", b"loop time, tap refresh and free heap"),
    (b"watch", 1, 1, b"watch on|off", b"stream state changes and faults"),
    (b"echo", 1, 1, b"echo on|off", b"echo typing"),
    (b"maintenance", 0, 0, b"maintenance", b"shut down and leave to the REPL"),
    (b"help", 0, 1, b"help [COMMAND]", b"list the commands"),
)
_NAMES = tuple(row[0] for row in _TABLE)
_SWITCH = (b"off", b"on")
_ZONES = (b"1", b"2", b"3")
_LONGEST_SELFTEST_WAIT_MS = 4000  # no other command is read while it runs

_OK = b"ok"
_UNKNOWN = b"err command: no such command; type help for the list"
_BAD_LEVEL = b"err value: a level is 0 to 100, such as 40, 40% or 0.25"
_BAD_FADE = b"err value: a fade is 0, or up to an hour with its unit, such as 500ms or 2s"
_BAD_SWITCH = b"err value: say on or off"


class Commands:
    """A handler returns its closing line, or None if it has sent one or started a job."""

    def __init__(
        self,
        line: Line,
        sender: "Sender",
        wishes: Wishes,
        supervisor: Supervisor,
        keeper: "Keeper",
        status: "Status",
        reports: "Reports",
        history: "History",
        start_selftest: "Callable[[], Job]",
        maintenance_job: "Job",
        has_zones: bool,
    ) -> None:
        self.echoes = True
        self.watches = False
        self.job: Job | None = None
        self._job_step = 0
        self._wishes = wishes
        self._supervisor = supervisor
        self._keeper = keeper
        self._status_report = status
        self._reports = reports
        self._start_selftest = start_selftest
        self._maintenance_job = maintenance_job
        self._has_zones = has_zones
        self._line = line
        self._sender = sender
        self._handlers = [getattr(self, "_" + name.decode()) for name in _NAMES]
        # Bound once, as binding a method allocates.
        self._help_job = self._help_line
        self._log_job = history.log_line

    def run(self) -> None:
        line = self._line
        if line.length > LONGEST_LINE_BYTES:
            self._sender.line(b"err length: keep a line to 120 bytes")
            return
        line.split()
        if line.word_count:
            self._dispatch()

    def _dispatch(self) -> None:
        sender = self._sender
        index = self._line.find(0, _NAMES)
        if index == INVALID:
            sender.line(_UNKNOWN)
        elif _TABLE[index][1] < self._line.word_count <= _TABLE[index][2] + 1:
            reply = self._handlers[index]()
            if reply:
                sender.line(reply)
        else:
            sender.begin(b"err value: use ")
            sender.put(_TABLE[index][3])
            sender.end()

    def resume(self) -> None:
        self._job_step += 1
        if self.job and not self.job(self._job_step - 1):
            self.job = None

    def _start(self, job: "Job") -> None:
        self.job = job
        self._job_step = 0

    def _fade_ms(self, word: int) -> int:
        line = self._line
        return line.fade_ms(word) if line.word_count > word else self._wishes.default_fade_ms

    def _level(self, word: int, present: int) -> int:
        sign = self._line.sign(word)
        level = self._line.level(word, sign != 0)
        if level == INVALID or not sign:
            return level
        return self._wishes.stepped(present, sign * level)

    def _changed(self) -> bytes:
        self._keeper.note_change()
        return _OK

    def _on(self) -> bytes:
        level = KEPT_LEVEL
        if self._line.word_count > 1:
            level = INVALID if self._line.sign(1) else self._line.level(1)
            if level == INVALID:
                return _BAD_LEVEL
        fade_ms = self._fade_ms(2)
        if fade_ms == INVALID:
            return _BAD_FADE
        if self._supervisor.lock_reason:
            return b"err locked: see log for the fault, mend it, then clear"
        self._wishes.switch_on(level, fade_ms)
        return self._changed()

    def _off(self) -> bytes:
        fade_ms = self._fade_ms(1)
        if fade_ms == INVALID:
            return _BAD_FADE
        self._wishes.switch_off(fade_ms)
        return self._changed()

    def _set(self) -> bytes:
        level = self._level(1, self._wishes.target)
        fade_ms = self._fade_ms(2)
        if level == INVALID or fade_ms == INVALID:
            return _BAD_LEVEL if level == INVALID else _BAD_FADE
        self._wishes.set_level(level, fade_ms)
        return self._changed()

    def _zone(self) -> "bytes | None":
        levels = self._wishes.levels
        if not self._has_zones:
            return b"err unsupported: this chip has no zones; use set"
        zone = self._line.find(1, _ZONES)
        if not 0 <= zone < len(levels):
            self._sender.begin(b"err value: ")
            self._sender.number(b"a zone is 1 to ", len(levels))
            self._sender.end()
            return None
        level = self._level(2, levels[zone])
        fade_ms = self._fade_ms(3)
        if level == INVALID or fade_ms == INVALID:
            return _BAD_LEVEL if level == INVALID else _BAD_FADE
        self._wishes.set_zone(zone, level, fade_ms)
        return self._changed()

    def _clear(self) -> bytes:
        self._supervisor.clear()
        return _OK

    def _boot(self) -> bytes:
        mode = self._line.find(1, BOOT_MODES)
        if mode == INVALID:
            return b"err value: say off, on or last"
        self._keeper.set_boot_mode(mode)
        return self._changed()

    def _save(self) -> "bytes | None":
        if not self._keeper.can_store:
            return b"err unsupported: this board cannot store settings; set them in the board file"
        if self._keeper.save(True):
            return _OK
        return b"err hardware: the settings were not stored; free some space in flash"

    def _watch(self) -> bytes:
        choice = self._line.find(1, _SWITCH)
        if choice == INVALID:
            return _BAD_SWITCH
        self.watches = bool(choice)
        return _OK

    def _echo(self) -> bytes:
        choice = self._line.find(1, _SWITCH)
        if choice == INVALID:
            return _BAD_SWITCH
        self.echoes = bool(choice)
        return _OK

    def _status(self) -> None:
        self._status_report.send()

    def _taps(self) -> None:
        self._reports.taps()

    def _info(self) -> None:
        self._reports.info()

    def _stats(self) -> None:
        self._reports.stats()

    def _log(self) -> None:
        self._start(self._log_job)

    def _selftest(self) -> "bytes | None":
        if self._supervisor.state != OFF:
            return b"err state: selftest runs only from off; use off, or clear if locked"
        left_ms = self._supervisor.discharge_left_ms()
        if left_ms > _LONGEST_SELFTEST_WAIT_MS:
            self._sender.begin(b"err state: the driver is still discharging; try again in ")
            self._sender.number(b"", left_ms // 1000 + 1)
            self._sender.put(b" s")
            self._sender.end()
            return None
        self._start(self._start_selftest())
        return None

    def _maintenance(self) -> None:
        self._start(self._maintenance_job)

    def _help(self) -> "bytes | None":
        if self._line.word_count == 1:
            self._start(self._help_job)
            return None
        index = self._line.find(1, _NAMES)
        if index == INVALID:
            return _UNKNOWN
        self._help_line(index)
        return _OK

    def _help_line(self, index: int) -> bool:
        sender = self._sender
        if index == len(_TABLE):
            sender.line(_OK)
            return False
        sender.begin(_TABLE[index][3])
        sender.put(b": ")
        sender.put(_TABLE[index][4])
        sender.end()
        return True
