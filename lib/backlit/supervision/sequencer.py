"""Takes the chip through start-up, running, drain and discharge, within its rules."""

from backlit.clock import Stopwatch
from backlit.supervision.startup import Startup
from backlit.units import FULL_DUTY

TYPE_CHECKING = False
if TYPE_CHECKING:
    from backlit.chips.base import Chip
    from backlit.diagnosis.diagnosis import Diagnosis
    from backlit.light.dimmer import Dimmer
    from backlit.light.pins import Pins
    from backlit.ports.interface import Board
    from backlit.sensing.bus import Bus
    from backlit.sensing.supply import Supply
    from backlit.supervision.discharge import Discharge

# From STARTING up, the chip is enabled.
IDLE, DRAINING, STARTING, SETTLING, RUNNING = range(5)


class Sequencer:
    def __init__(
        self,
        board: "Board",
        chip: "Chip",
        pins: "Pins",
        dimmer: "Dimmer",
        bus: "Bus",
        supply: "Supply",
        discharge: "Discharge",
        diagnosis: "Diagnosis",
        stopwatch: Stopwatch,
    ) -> None:
        """The stopwatch has run since enable went low."""
        self.phase = IDLE
        self.frequency_hz = round(board["dimming"]["frequency"])
        self._board = board
        self._chip = chip
        self._pins = pins
        self._dimmer = dimmer
        self._bus = bus
        self._supply = supply
        self._discharge = discharge
        self._diagnosis = diagnosis
        self._stopwatch = stopwatch
        self._startup = Startup(chip)
        self._next_hz = 0  # a change that the timer has yet to make
        self._settled_ms = 0
        self._unwritten_ms = 0  # from the last write to the stopwatch's start

    # With enable low

    def is_discharged(self) -> bool:
        return self.phase == IDLE and self._discharge.wait_ms <= 0

    def discharge_left_ms(self) -> int:
        return max(0, self._discharge.wait_ms)

    def rest(self) -> None:
        self._discharge.advance(self._stopwatch.lap())
        if self.phase == DRAINING:
            is_unsafe = self._bus.is_dac_lost or not self._supply.allows_drain(True)
            if is_unsafe or self._discharge.is_drained(min(self._dimmer.duties)):
                self._stop_pwm()

    def start(self) -> None:
        """Set the current, see that the DAC holds it, and only then raise the pins."""
        dimmer = self._dimmer
        dimmer.hold_start_limits()
        if self._bus.confirm_dac(dimmer.dac_code):
            self._pins.power_on(dimmer.duties)
            self.phase = STARTING
            self._settled_ms = 0
            self._stopwatch.lap()
            self._startup.begin(dimmer.limits.start_work)
            self._diagnosis.begin()

    # With enable high

    def note_wish(self) -> None:
        """A fade is about to begin, and the time that a steady light has run is no part of it."""
        if self.phase == RUNNING and self._dimmer.is_steady:
            self._unwritten_ms = min(self._unwritten_ms + self._stopwatch.lap(), 1000)

    def run(self, has_news: bool) -> None:
        """Let time pass, and work out the outputs if they may have moved."""
        elapsed_ms = self._stopwatch.lap()
        self._unwritten_ms += elapsed_ms
        dimmer = self._dimmer
        if self.phase == STARTING:
            if not dimmer.is_lit:
                dimmer.note_dark_start()
            is_seen_up = self._diagnosis.is_seen_up()
            if self._startup.advance(elapsed_ms, max(dimmer.duties), is_seen_up, dimmer.limits):
                self.phase = SETTLING
        if self.phase == SETTLING:
            self._settle(elapsed_ms)
        elif has_news or not dimmer.is_steady:
            dimmer.update(elapsed_ms)

    def _settle(self, elapsed_ms: int) -> None:
        # Start-up counts as over only once its last duty has left the pin.
        if not self._dimmer.ease_start_limits(elapsed_ms):
            return
        if self._settled_ms > self._dimmer.limits.period_ms:
            self.phase = RUNNING
            self._diagnosis.note_started()
        self._settled_ms += elapsed_ms if self._settled_ms else 1

    def write(self) -> None:
        if self._dimmer.dac_code != self._bus.dac_code:
            self._bus.write_dac(self._dimmer.dac_code)
        self._pins.write(self._dimmer.duties)
        self._unwritten_ms = 0

    def may_idle_enabled(self) -> bool:
        """May the chip stay enabled with PWM low?"""
        dimmer = self._dimmer
        is_owed_pulses = self.phase == STARTING and dimmer.limits.start_work
        return not (self._chip.longest_low_s or is_owed_pulses or dimmer.has_sagged_too_far())

    def shut_down(self, may_drain: bool) -> None:
        """Enable falls first. PWM stops next, unless the LEDs have VOUT to drain."""
        self._pins.disable()
        if self.phase >= STARTING:
            self._unwritten_ms += self._stopwatch.lap()
            self._discharge.begin()
        self._diagnosis.end()
        dimmer = self._dimmer
        may_drain = may_drain and self._chip.drain_s > 0 and self.phase != IDLE
        if not (may_drain and self._supply.allows_drain(dimmer.is_lit)):
            self._stop_pwm()
            return
        self.phase = DRAINING
        # A duty written within the last period may not have reached the pin yet.
        if self._unwritten_ms < 2 * dimmer.limits.period_ms or not dimmer.is_lit:
            dimmer.light_floor()
            self.write()

    def _stop_pwm(self) -> None:
        self._pins.stop()
        self.phase = IDLE
        self._retune()

    # In any phase

    def set_frequency(self, hz: int) -> None:
        """Raises ValueError, with a message for the user, and changes nothing, if it cannot be."""
        from backlit.supervision import frequency

        if hz == self.frequency_hz:
            return
        made_hz = frequency.to_make(self._board, self._chip, hz)
        frequency.prepare(self._chip)
        self.frequency_hz, self._next_hz = hz, made_hz
        if self.phase == DRAINING:
            return  # a drain may be no brighter than the light was, so it keeps its frequency
        gap_us = self._dimmer.period_us * (FULL_DUTY - max(self._dimmer.duties)) // FULL_DUTY
        if self.phase != IDLE and not frequency.may_change_lit(self._board, self._chip, gap_us):
            self.shut_down(False)
        self._retune()

    def _retune(self) -> None:
        hz = self._next_hz
        if hz:
            self._next_hz = 0
            self._pins.retune(hz, self._dimmer.refit)
            if self.phase != IDLE:
                self.write()
