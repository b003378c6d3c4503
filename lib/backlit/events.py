"""The bounded log of what happened, and the queue of news for whoever is watching."""

from backlit.faults import make_reason
from backlit.taps import UNKNOWN, VIN, VOUT

TYPE_CHECKING = False
if TYPE_CHECKING:
    from backlit.dimmer import Dimmer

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

LOG_LENGTH = 32
NEWS_LENGTH = 16


class Entry:
    def __init__(self) -> None:
        self.event = self.seconds = self.ms = self.duty = 0
        self.pin_mv = self.peers_mv = self.vout_mv = self.vin_mv = UNKNOWN


class Events:
    def __init__(self, tap_mv: "list[int]", dimmer: "Dimmer", strings_per_zone: int) -> None:
        self.log = [Entry() for _ in range(LOG_LENGTH)]
        self.log_count = 0
        self.news = [0] * NEWS_LENGTH
        self.news_count = 0
        self.seconds = 0  # since boot; with `ms`, which the owner advances
        self.ms = 0
        self.peers_mv = UNKNOWN  # what a healthy pin reads, by the latest diagnosis
        self._tap_mv = tap_mv
        self._dimmer = dimmer
        self._strings_per_zone = strings_per_zone

    def announce(self, event: int) -> None:
        self.news[self.news_count % NEWS_LENGTH] = event
        self.news_count += 1

    def record(self, event: int) -> Entry:
        entry = self.log[self.log_count % LOG_LENGTH]
        self.log_count += 1
        entry.event = event
        entry.seconds = self.seconds + self.ms // 1000
        entry.ms = self.ms % 1000
        return entry

    def add_fault(self, fault: int, string: int) -> None:
        event = FAULT | make_reason(fault, string)
        self.announce(event)
        entry = self.record(event)
        entry.pin_mv = self._tap_mv[string - 1] if string else UNKNOWN
        entry.peers_mv = self.peers_mv if string else UNKNOWN
        entry.vout_mv = self._tap_mv[VOUT]
        entry.vin_mv = self._tap_mv[VIN]
        duties = self._dimmer.duties
        entry.duty = duties[(string - 1) // self._strings_per_zone] if string else max(duties)

    def add_recovery(self, fault: int) -> None:
        self.announce(RECOVERY | fault)
        self.record(RECOVERY | fault)
