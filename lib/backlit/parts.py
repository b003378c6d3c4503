"""Puts a board's parts together, and shares the loop's time among them."""

from backlit.bus import Bus
from backlit.chips import load_chip
from backlit.diagnosis import Diagnosis
from backlit.dimmer import Dimmer
from backlit.events import Events
from backlit.expected import Expected
from backlit.faults import Faults
from backlit.pins import Pins
from backlit.supply import Supply
from backlit.taps import Taps

TYPE_CHECKING = False
if TYPE_CHECKING:
    from backlit.ports.interface import Board, Port

TICKS_MASK = (1 << 29) - 1
_SCAN_US = 1800  # a conversion of up to 1.3 ms, and the bus time around it
_DIMMER_US = 600
_SLOW_LOOP_MS = 10  # in a loop this slow, putting work off costs more than it saves


class Parts:
    def __init__(self, board: "Board", port: "Port") -> None:
        self.chip = chip = load_chip(board)
        self.pins = Pins(board, chip, port)
        self.dimmer = Dimmer(board, chip, self.pins.pwm, self.pins.zone_count)
        self.taps = Taps(board, port)
        self.events = Events(self.taps.mv, self.dimmer, chip.strings_per_zone)
        self.faults = Faults(board["leds"]["strings"], self.events)
        self.bus = Bus(board, port, self.taps, self.faults, self.dimmer.dac_code)
        self.supply = Supply(board, chip, self.taps, self.faults)
        self.expected = Expected(board, chip)
        self.diagnosis = Diagnosis(board, self)
        self.round_ms = 0  # how long the last reading of every tap took
        self.now_us = port.ticks_us()  # when this pass began
        self.has_scanned = self.has_diagnosed = False  # in this pass
        self.is_busy = False  # this pass has no time to spare
        self.is_dimmer_due = False  # set this to ask for a turn
        self.is_reserved = False  # set this to keep the next pass free of a scan

        self._ticks_ms = port.ticks_ms
        self._ticks_us = port.ticks_us
        self._now_ms = port.ticks_ms()
        self._scan_us = (self.now_us - _SCAN_US) & TICKS_MASK
        self._scan_ms = 0
        self._has_yielded = False
        self._round_ms = 0
        self._scans_left = self.taps.scans_per_round

    def ms_since_tick(self) -> int:
        return (self._ticks_ms() - self._now_ms) & TICKS_MASK

    def tick(self) -> int:
        """Do one share of sensing, and return the milliseconds since the last call.

        All timers count these, and none keeps a time of day, so none minds the counter's wrap.
        """
        now_ms = self._ticks_ms()
        elapsed_ms = (now_ms - self._now_ms) & TICKS_MASK
        self._now_ms = now_ms
        self.events.ms += elapsed_ms
        diagnosis = self.diagnosis
        if diagnosis.reads_flags:
            diagnosis.poll_flags(elapsed_ms)

        self.has_diagnosed = False
        self.now_us = self._ticks_us()
        self._scan_ms = scan_ms = self._scan_ms + elapsed_ms
        since_scan_us = (self.now_us - self._scan_us) & TICKS_MASK
        if self.is_reserved or since_scan_us < _SCAN_US:
            self.is_busy = since_scan_us > _SCAN_US - _DIMMER_US  # it would delay the next scan
            self.has_scanned = self.is_reserved = False
            return elapsed_ms
        self.has_scanned = True
        self._scan_us = self.now_us
        self._scan_ms = 0
        self.is_busy = self.bus.service(scan_ms) and scan_ms < _SLOW_LOOP_MS
        self.supply.update()
        if not self.is_busy:
            # Beside a short scan there is room for diagnosis or for the dimmer: they take turns.
            self._has_yielded = self.is_dimmer_due and not self._has_yielded
            if not self._has_yielded:
                self.is_busy = self.has_diagnosed = diagnosis.step()
        self._round_ms += scan_ms
        self._scans_left -= 1
        if not self._scans_left:
            self._end_round()
        return elapsed_ms

    def _end_round(self) -> None:
        self._scans_left = self.taps.scans_per_round
        self.round_ms = self._round_ms
        self.diagnosis.due_ms += self._round_ms
        self._round_ms = 0
        events = self.events
        events.seconds += events.ms // 1000
        events.ms %= 1000
