"""Takes the chip through start-up, running, drain and discharge, within its rules."""

from backlit.parts import TICKS_MASK
from backlit.startup import Startup, whole_ms
from backlit.taps import REG, VOUT

TYPE_CHECKING = False
if TYPE_CHECKING:
    from backlit.parts import Parts

# From STARTING up, the chip is enabled.
IDLE, DRAINING, STARTING, SETTLING, RUNNING = range(5)


class Sequencer:
    def __init__(self, parts: "Parts") -> None:
        chip = parts.chip
        self.phase = IDLE
        self.startup = Startup(chip, parts.pins.pwm.period_ns)
        self.restart_ms = whole_ms(chip.restart_s)
        self._parts = parts
        self._dimmer = parts.dimmer
        self._drain_ms = whole_ms(chip.drain_s) if chip.drain_s else 0
        self._restart_reg_mv = int(chip.restart_reg_v * 950)  # 5% under, for the tap's error
        self._phase_ms = 0
        self._written_us = 0
        self._off_ms = 0  # nobody knows how long enable was low before this boot

    def is_discharged(self) -> bool:
        return self.phase == IDLE and self._off_ms >= self.restart_ms

    def discharge_left_ms(self) -> int:
        return max(0, self.restart_ms - self._off_ms)

    def rest(self, elapsed_ms: int) -> None:
        """Let time pass with enable low."""
        parts = self._parts
        if self._off_ms < self.restart_ms:
            self._off_ms += elapsed_ms
            # Any sooner, and the reading could be from before the regulator rose.
            is_fresh = self._off_ms > parts.expected.reg_settle_ms + 2 * parts.round_ms
            if is_fresh and 0 <= parts.taps.mv[REG] < self._restart_reg_mv:
                self._off_ms = self.restart_ms
                self._phase_ms = self._drain_ms
        if self.phase == DRAINING:
            self._phase_ms += elapsed_ms
            is_unsafe = parts.bus.is_dac_lost or not parts.supply.allows_drain(True)
            if is_unsafe or self._phase_ms >= self._drain_ms or self._is_drained():
                self._stop_pwm()

    def start(self) -> None:
        """Enable the chip, provided that the DAC is seen to hold the right value."""
        parts = self._parts
        self._dimmer.hold_start_limits()
        if parts.bus.confirm_dac(self._dimmer.dac_code):
            parts.pins.power_on(self._dimmer.duties)
            self.phase = STARTING
            self._phase_ms = 0
            self.startup.begin(parts.ms_since_tick())
            parts.diagnosis.begin()

    def run(self, elapsed_ms: int, has_news: bool) -> None:
        """Let time pass with enable high, and work out the outputs if they may have moved."""
        dimmer = self._dimmer
        if self.phase == STARTING:
            output = self._parts.diagnosis.output
            if self.startup.advance(elapsed_ms, max(dimmer.duties), output.is_seen_up):
                self.phase = SETTLING
        if self.phase == SETTLING:
            self._settle(elapsed_ms)
        elif has_news or dimmer.is_moving:
            dimmer.update(elapsed_ms)

    def _settle(self, elapsed_ms: int) -> None:
        # Start-up counts as over only once its last duty has left the pin.
        if not self._dimmer.ease_start_limits(elapsed_ms):
            return
        if self._phase_ms > self.startup.period_ms:
            self.phase = RUNNING
            self._parts.diagnosis.strings.is_started = True
        self._phase_ms += elapsed_ms if self._phase_ms else 1

    def write(self) -> None:
        parts = self._parts
        if self._dimmer.dac_code != parts.bus.dac_code:
            parts.bus.write_dac(self._dimmer.dac_code)
        parts.pins.write(self._dimmer.duties)
        self._written_us = parts.now_us

    def may_idle_enabled(self) -> bool:
        """May the chip stay enabled with PWM low?"""
        chip = self._parts.chip
        return not (chip.longest_low_s or (self.phase == STARTING and chip.start_on_s))

    def shut_down(self, may_drain: bool) -> None:
        parts = self._parts
        parts.pins.disable()
        if self.phase >= STARTING:
            self._off_ms = self._phase_ms = -parts.ms_since_tick()
        parts.diagnosis.end()
        may_drain = may_drain and parts.supply.allows_drain(self._dimmer.is_lit)
        if not (may_drain and self._drain_ms) or self._is_drained():
            self._stop_pwm()
            return
        self.phase = DRAINING
        # A duty written within the last period may not have reached the pin yet.
        is_fresh = (parts.now_us - self._written_us) & TICKS_MASK < 2000 * self.startup.period_ms
        if is_fresh or not self._dimmer.is_lit:
            self._dimmer.light_floor()
            self.write()

    def _is_drained(self) -> bool:
        return 0 <= self._parts.taps.mv[VOUT] < self._parts.expected.drained_mv

    def _stop_pwm(self) -> None:
        self._parts.pins.stop()
        self.phase = IDLE
