"""Takes the chip through start-up, running, drain and discharge, within its rules."""

from backlit.clock import Stopwatch, whole_ms
from backlit.supervision.startup import Startup
from backlit.units import REG, VOUT

TYPE_CHECKING = False
if TYPE_CHECKING:
    from backlit.chips.base import Chip
    from backlit.diagnosis.diagnosis import Diagnosis
    from backlit.diagnosis.expected import Expected
    from backlit.light.dimmer import Dimmer
    from backlit.light.pins import Pins
    from backlit.sensing.bus import Bus
    from backlit.sensing.supply import Supply
    from backlit.sensing.taps import Taps

# From STARTING up, the chip is enabled.
IDLE, DRAINING, STARTING, SETTLING, RUNNING = range(5)


class Sequencer:
    def __init__(
        self,
        chip: "Chip",
        expected: "Expected",
        pins: "Pins",
        dimmer: "Dimmer",
        bus: "Bus",
        taps: "Taps",
        supply: "Supply",
        diagnosis: "Diagnosis",
        stopwatch: Stopwatch,
    ) -> None:
        """The stopwatch has run since enable went low."""
        self.phase = IDLE
        self._startup = Startup(chip, pins.pwm.period_ns)
        self._restart_ms = whole_ms(chip.restart_s)
        self._chip = chip
        self._expected = expected
        self._pins = pins
        self._dimmer = dimmer
        self._bus = bus
        self._taps = taps
        self._supply = supply
        self._diagnosis = diagnosis
        self._stopwatch = stopwatch
        self._drain_ms = whole_ms(chip.drain_s) if chip.drain_s else 0
        self._restart_reg_mv = int(chip.restart_reg_v * 950)  # 5% under, for the tap's error
        self._phase_ms = 0
        self._unwritten_ms = 0  # from the last write to the stopwatch's start
        self._off_ms = 0

    def is_discharged(self) -> bool:
        return self.phase == IDLE and self._off_ms >= self._restart_ms

    def discharge_left_ms(self) -> int:
        return max(0, self._restart_ms - self._off_ms)

    def rest(self) -> None:
        """Let time pass with enable low."""
        elapsed_ms = self._stopwatch.lap()
        if self._off_ms < self._restart_ms:
            self._off_ms += elapsed_ms
            # Any sooner, and the reading could be from before the regulator rose.
            is_fresh = self._off_ms > self._expected.reg_settle_ms + 2 * self._taps.round_ms
            if is_fresh and 0 <= self._taps.mv[REG] < self._restart_reg_mv:
                self._off_ms = self._restart_ms
                self._phase_ms = self._drain_ms
        if self.phase == DRAINING:
            self._phase_ms += elapsed_ms
            is_unsafe = self._bus.is_dac_lost or not self._supply.allows_drain(True)
            if is_unsafe or self._phase_ms >= self._drain_ms or self._is_drained():
                self._stop_pwm()

    def start(self) -> None:
        """Enable the chip, provided that the DAC is seen to hold the right value."""
        self._dimmer.hold_start_limits()
        if self._bus.confirm_dac(self._dimmer.dac_code):
            self._pins.power_on(self._dimmer.duties)
            self.phase = STARTING
            self._phase_ms = 0
            self._stopwatch.lap()
            self._startup.begin()
            self._diagnosis.begin()

    def note_wish(self) -> None:
        """A fade is about to begin, and the time that a steady light has run is no part of it."""
        if self.phase == RUNNING and not self._dimmer.is_moving:
            self._unwritten_ms = min(self._unwritten_ms + self._stopwatch.lap(), 1000)

    def run(self, has_news: bool) -> None:
        """Let time pass with enable high, and work out the outputs if they may have moved."""
        elapsed_ms = self._stopwatch.lap()
        self._unwritten_ms += elapsed_ms
        dimmer = self._dimmer
        if self.phase == STARTING and self._startup.advance(
            elapsed_ms, max(dimmer.duties), self._diagnosis.is_seen_up()
        ):
            self.phase = SETTLING
        if self.phase == SETTLING:
            self._settle(elapsed_ms)
        elif has_news or dimmer.is_moving:
            dimmer.update(elapsed_ms)

    def _settle(self, elapsed_ms: int) -> None:
        # Start-up counts as over only once its last duty has left the pin.
        if not self._dimmer.ease_start_limits(elapsed_ms):
            return
        if self._phase_ms > self._startup.period_ms:
            self.phase = RUNNING
            self._diagnosis.note_started()
        self._phase_ms += elapsed_ms if self._phase_ms else 1

    def write(self) -> None:
        if self._dimmer.dac_code != self._bus.dac_code:
            self._bus.write_dac(self._dimmer.dac_code)
        self._pins.write(self._dimmer.duties)
        self._unwritten_ms = 0

    def may_idle_enabled(self) -> bool:
        """May the chip stay enabled with PWM low?"""
        chip = self._chip
        return not (chip.longest_low_s or (self.phase == STARTING and chip.start_on_s))

    def shut_down(self, may_drain: bool) -> None:
        self._pins.disable()
        if self.phase >= STARTING:
            self._unwritten_ms += self._stopwatch.lap()
            self._off_ms = self._phase_ms = 0
        self._diagnosis.end()
        may_drain = may_drain and self._supply.allows_drain(self._dimmer.is_lit)
        if not (may_drain and self._drain_ms) or self._is_drained():
            self._stop_pwm()
            return
        self.phase = DRAINING
        # A duty written within the last period may not have reached the pin yet.
        is_fresh = self._unwritten_ms < 2 * self._startup.period_ms
        if is_fresh or not self._dimmer.is_lit:
            self._dimmer.light_floor()
            self.write()

    def _is_drained(self) -> bool:
        return 0 <= self._taps.mv[VOUT] < self._expected.drained_mv

    def _stop_pwm(self) -> None:
        self._pins.stop()
        self.phase = IDLE
