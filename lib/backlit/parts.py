"""Puts a board's parts together, and shares the loop's time among them."""

from backlit.bus import SCAN_MS, Bus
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
        self.is_busy = False  # this pass has done its share of slow work

        self._ticks_ms = port.ticks_ms
        self._now_ms = port.ticks_ms()
        self._scan_ms = 0
        self._round_ms = 0
        self._scans_left = self.taps.scans_per_round
        self._has_scanned = False

    def ms_since_tick(self) -> int:
        return (self._ticks_ms() - self._now_ms) & TICKS_MASK

    def tick(self) -> int:
        """Do one piece of sensing, and return the milliseconds since the last call.

        All timers count these, and none keeps a time of day, so none minds the counter's wrap.
        """
        now_ms = self._ticks_ms()
        elapsed_ms = (now_ms - self._now_ms) & TICKS_MASK
        self._now_ms = now_ms
        events = self.events
        events.ms += elapsed_ms
        diagnosis = self.diagnosis
        if diagnosis.reads_flags:
            diagnosis.poll_flags(elapsed_ms)

        self._scan_ms = scan_ms = self._scan_ms + elapsed_ms
        # Never two scans in a row, or a slow runtime would have time for nothing else.
        if scan_ms >= SCAN_MS and not self._has_scanned:
            self._scan_ms = 0
            self.is_busy = self._has_scanned = True
            self.bus.service(scan_ms)
            self.supply.update()
            self._round_ms += scan_ms
            self._scans_left -= 1
            if not self._scans_left:
                self._scans_left = self.taps.scans_per_round
                self.round_ms = self._round_ms
                self._round_ms = 0
                diagnosis.due_ms += self.round_ms
                if events.ms >= 1000:
                    events.seconds += events.ms // 1000
                    events.ms %= 1000
        else:
            self._has_scanned = False
            self.is_busy = self.bus.guard_dac() or diagnosis.step()
        return elapsed_ms
