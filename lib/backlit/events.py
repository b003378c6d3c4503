"""The bounded log of what happened, and the queue of news for whoever is watching."""

from backlit.clock import Stopwatch
from backlit.units import UNKNOWN, VIN, VOUT

# An event is a small integer: its kind, plus a number.
KIND_MASK = 0xF000
BOOT = 0x0000  # 1 after a watchdog reset
STATE = 0x1000
FAULT = 0x2000  # a reason: see `faults.make_reason`
RECOVERY = 0x3000
FLAG = 0x4000  # which fault pin
RETRY = 0x5000
CLEAR = 0x6000
LAST_STOP = 0x7000  # from before this boot: a reason, or 0 for the watchdog
DROPPED = 0x8000  # which string, from 1
RELIGHT = 0x9000
TRIAL = 0xA000  # of a lock-out
GLITCH = 0xB000  # which string

# The log is one flat list, with these fields for each entry. Evidence fills the last six.
EVENT, SECONDS, MS, PIN_MV, HEALTHY_MV, VOUT_MV, VIN_MV, DUTY, SIGNS = range(9)
_FIELDS = 9
LOG_LENGTH = 32
NEWS_LENGTH = 16


class Events:
    def __init__(
        self,
        stopwatch: Stopwatch,
        tap_mv: "list[int]",
        mean_mv: "list[int]",
        duties: "list[int]",
        strings_per_zone: int,
    ) -> None:
        self.count = 0  # of all entries so far
        self.news = [0] * NEWS_LENGTH
        self.news_count = 0
        self._log = [0] * (LOG_LENGTH * _FIELDS)
        self._stopwatch = stopwatch
        self._seconds = 0  # since boot
        self._ms = 0
        self._tap_mv = tap_mv
        self._mean_mv = mean_mv
        self._duties = duties
        self._strings_per_zone = strings_per_zone

    def keep_time(self, _: int = 0) -> None:
        """Call this now and then, as the stopwatch wraps after six days."""
        self._ms += self._stopwatch.lap()
        self._seconds += self._ms // 1000
        self._ms %= 1000

    def field(self, position: int, field: int) -> int:
        return self._log[position % LOG_LENGTH * _FIELDS + field]

    def announce(self, event: int) -> None:
        self.news[self.news_count % NEWS_LENGTH] = event
        self.news_count += 1

    def record(self, event: int) -> None:
        at = self.count % LOG_LENGTH * _FIELDS
        self.count += 1
        self.keep_time()
        self._log[at + EVENT] = event
        self._log[at + SECONDS] = self._seconds
        self._log[at + MS] = self._ms

    def record_evidence(self, event: int, string: int, healthy_mv: int, signs: int) -> None:
        """Log it with the present readings. `string` counts from 1, and is 0 for none."""
        log = self._log
        at = self.count % LOG_LENGTH * _FIELDS
        self.record(event)
        log[at + SIGNS] = signs
        log[at + PIN_MV] = self._mean_mv[string - 1] if string else UNKNOWN
        log[at + HEALTHY_MV] = healthy_mv
        log[at + VOUT_MV] = self._tap_mv[VOUT]
        log[at + VIN_MV] = self._tap_mv[VIN]
        duties = self._duties
        log[at + DUTY] = duties[(string - 1) // self._strings_per_zone] if string else max(duties)
