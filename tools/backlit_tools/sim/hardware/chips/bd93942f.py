"""BD93942F, from its datasheet Rev.002."""

from ..leds import LedString
from ..power import CLOSE_V
from ..timing import US, Counter, Counters
from .base import Chip
from .host_rules import PulseLimits, outside
from .networks import Regulator, dac_divider

START_ADIM_V, LEAST_ADIM_V, MOST_ADIM_V = 1.0, 0.2, 2.7
ADIM_UNUSED_ABOVE_V, INNER_REFERENCE_V = 4.0, 2.5
UNUSED_PULL_UP_V = 5.0


class Bd93942f(Chip):
    ENABLE = "stb"
    PWMS = ("pwm",)
    SUPPLY_V = (9.0, 35.0)
    CHANNELS = 4
    CURRENT_ACCURACY = 0.02
    READINGS = ("output-short-latches", "unused-pins-grounded")

    regulator: Regulator

    def build(self) -> None:
        draw, parts = self.draw, self.board.parts
        clock_hz = draw.around("clock", 1.5e10 / draw.resistor("r_rt"), 0.05)
        most_duty = draw.limit("duty", 0.83, 0.90, 0.97)
        self.build_stage(self.sensed_peak_a(0.40, 0.45, 0.50), clock_hz, most_duty)
        ovp_v = draw.limit("ovp", 2.7, 3.0, 3.3)
        vout_per_v = self.build_ovp(ovp_v, draw.limit("ovp hysteresis", 0.05, 0.1, 0.2))
        self.regulator = Regulator(self.board, draw, 5.8)
        self.pulse_limits = PulseLimits(high_ns=30 * US)
        self.lock_out_release_v = draw.limit("uvlo", 6.5, 7.5, 8.5)
        self.lock_out_v = self.lock_out_release_v - draw.limit("uvlo hysteresis", 0.15, 0.3, 0.6)

        self._clock_s = 1 / clock_hz
        self._amps_per_v = 3000 / draw.resistor("r_iset")
        self._adim_ratio, _ = dac_divider(self.board, draw)
        self._headroom_gain = draw.limit("headroom", 0.425, 0.45, 0.475) / 0.45
        self._scp_v = draw.limit("scp", 0.04, 0.10, 0.25) * vout_per_v
        self._open_v = draw.limit("open", 0.05, 0.2, 0.285)
        self.short_v = draw.limit("short", 4.0, 5.0, 6.0)
        ssfb_coulomb = draw.capacitor("c_ssfb") * parts.get("v_ssfb_end", 4.0)
        self._ssfb_s = ssfb_coulomb / draw.limit("ssfb current", 7e-6, 10e-6, 13e-6)
        self._short_latches = draw.reading("output-short-latches", True)
        self._unused_grounded = draw.reading("unused-pins-grounded", False)
        for string in self.unused:
            string.grounded = self._unused_grounded
        # rise_time was measured at room temperature, so cold LEDs take longer to reach.
        self._full_v = max(string.voltage(self.board.leds.current) for string in self.fitted) + 0.45

    def reset(self) -> None:
        super().reset()
        self._led_ok = False
        self._ssfb_elapsed_s = self._high_s = self._ramp_v = 0.0
        self._opens = Counters[LedString](2**12 * self._clock_s)
        self._shorts = Counters[LedString](2**12 * self._clock_s)
        self._ground = Counter((2**12 + 2**7) * self._clock_s)
        self._output_short = Counter(2**12 * self._clock_s)
        self._retries = Counters[LedString](2**17 * self._clock_s)
        self._restart = Counter(2**17 * self._clock_s)
        self._stopped: list[LedString] = []
        self._will_restart = False

    def _adim_v(self) -> float:
        if self.dac_v is None:
            return self.board.parts.get("v_adim", self.regulator.full_v)
        return self.dac_v * self._adim_ratio

    def current_a(self) -> float:
        adim_v = self._adim_v()
        adim_v = INNER_REFERENCE_V if adim_v > ADIM_UNUSED_ABOVE_V else min(adim_v, MOST_ADIM_V)
        return self._amps_per_v * adim_v

    def drive_sinks(self) -> None:
        super().drive_sinks()
        self.headroom_v = self._headroom_v(self.current_a())

    def full_headroom_v(self) -> float:
        return self._headroom_v(self.board.leds.current / self.board.leds.channels)

    def _headroom_v(self, channel_a: float) -> float:
        return max(0.35, 3 * channel_a) * self._headroom_gain

    def convert(self, dt_ns: int) -> None:
        stage, duty = self.stage, self.pwms[0].duty
        stage.work = duty if stage.vout_v > self._scp_v else 0.0
        if self._led_ok:
            stage.goal_v = self.feedback_v()
            return
        dt_s = dt_ns * 1e-9
        if duty or self._ssfb_elapsed_s:
            self._ssfb_elapsed_s += dt_s
            self._high_s += duty * dt_s
            self.busy = True
        # rise_time is how long VOUT takes from the supply to the full load, with PWM high.
        climb_v = max(self._full_v - stage.floor_v, 1.0)
        rise_v = climb_v * duty * dt_s / self.board.parts["rise_time"]
        self._ramp_v = max(self._ramp_v, stage.vout_v) + rise_v
        stage.goal_v = min(self.panel.needed_v or stage.trip_v, self._ramp_v)

    def protect(self, dt_s: float) -> None:
        if self._output_short.expired(self.stage.vout_v <= self._scp_v, dt_s):
            self.latch_off()
            self._will_restart = not self._short_latches
        elif self._led_ok:
            self._protect_strings(dt_s)
        else:
            self._follow_start(dt_s)
        if self._output_short.elapsed_s or self._ground.elapsed_s:
            self.busy = True

    def _follow_start(self, dt_s: float) -> None:
        stage, needed_v = self.stage, self.panel.needed_v
        if needed_v and (stage.vout_v >= needed_v - CLOSE_V or stage.overvoltage):
            self._find_unused()
        elif self._ssfb_elapsed_s >= self._ssfb_s:
            rise_s = self.board.parts["rise_time"]
            if self.judge_start and self._high_s < rise_s:
                self.rules.trip(
                    "start-up-duty",
                    f"SSFB has charged after {self._high_s * 1e3:.4g} ms of PWM high, "
                    f"and VOUT needs {rise_s * 1e3:.4g} ms",
                )
            self.judge_start = False
            # A low pin with SSFB charged is what the chip calls a ground short.
            if self._ground.expired(bool(stage.low_strings(self._open_v)), dt_s):
                self.latch_off()

    def _find_unused(self) -> None:
        """Section "About unused LED terminal automatic detecting function"."""
        self._led_ok = self.stale = True
        self._ground.elapsed_s = 0.0
        for string in self.panel.dead:
            if string.grounded == self._unused_grounded:
                self.isolate(string, UNUSED_PULL_UP_V)
        if self._adim_v() < START_ADIM_V - CLOSE_V:
            self.isolate(max(self.panel.lit, key=lambda s: s.forward_v), UNUSED_PULL_UP_V)

    def _protect_strings(self, dt_s: float) -> None:
        if self.pwms[0].duty:
            low = self.stage.low_strings(self._open_v)
            high = self.stage.high_strings(self.short_v)
        else:  # the counters run on through PWM low
            low, high = list(self._opens.elapsed_s), list(self._shorts.elapsed_s)
        if not (low or high or self._stopped or self._opens.elapsed_s or self._shorts.elapsed_s):
            self._ground.elapsed_s = 0.0
            return
        self.busy = True
        if self._ground.expired(any(string.grounded for string in low + self._stopped), dt_s):
            self.latch_off()
        for string in self._retries.expired(self._stopped, dt_s):
            self._stopped.remove(string)
            del self._retries.elapsed_s[string]
            string.isolated = False
            self.stale = True
        if opens := self._opens.expired(low, dt_s):
            self.count_ran_out(opens, self._opens.limit_s)
        for string in (*opens, *self._shorts.expired(high, dt_s)):
            if not string.isolated:
                self.isolate(string)
                self._stopped.append(string)
            self._opens.elapsed_s.pop(string, None)
            self._shorts.elapsed_s.pop(string, None)

    def watch(self, dt_s: float) -> None:
        if self._will_restart and self.running:
            self.busy = True
            if self._restart.expired(True, dt_s):
                self.reset()

    def analog_problem(self) -> str | None:
        if self.dac_v is None and self._adim_v() > ADIM_UNUSED_ABOVE_V:
            return None
        if self.judge_start and not self._led_ok:
            return outside("ADIM in start-up", self._adim_v(), START_ADIM_V, MOST_ADIM_V, "V")
        return outside("ADIM", self._adim_v(), LEAST_ADIM_V, MOST_ADIM_V, "V")

    def restart_problem(self, low_ns: int) -> str | None:
        most_v = self.board.parts.get("v_reg_restart", 0.6)
        return outside("REG58 at STB's rise", self.regulator.volts, 0, most_v, "V")
