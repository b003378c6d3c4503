"""BD6142AMUV, from its datasheet Rev.002."""

from ..leds import LedString
from ..timing import MS, US
from ..tolerances import Draw
from ..waveform import Waveform
from .base import Chip
from .host_rules import PulseLimits, low_too_briefly, outside
from .networks import dac_divider

FULL_ABC_V, LEAST_ABC_V, MOST_ABC_V = 0.733, 0.05, 0.9
# 120.9 kOhm to 1.2 V, and the resistor to ground that makes the pin rest at 0.733 V.
ABC_INNER_OHM = 120.9e3 * FULL_ABC_V / 1.2
SOFT_START_NS, SOFT_START_DEAD_NS = 4.3 * MS, 15 * US
PWM_LOW_LIMIT_NS = 10 * MS
OPEN_V = 0.2
SHORTED_STRING_A = 50e-6


class Bd6142amuv(Chip):
    ENABLE = "enable"
    PWMS = ("pwm",)
    FAULT_PINS = ("fault",)
    SUPPLY_V = (4.2, 27.0)
    CHANNELS = 8
    CURRENT_ACCURACY = 0.0125  # between strings; as much again is shared
    READINGS = ("unused-pins-raise-fault",)

    def build(self) -> None:
        draw, parts = self.draw, self.board.parts
        set_hz = parts.get("f_sw", 1.25e6 * 56e3 / parts.get("r_fset", 56e3))
        switching_hz = draw.around("clock", set_hz, 0.2)
        most_duty = draw.limit("duty", 0.91, 0.95, 0.99)
        self.build_stage(draw.limit("ocp", 1.5, 2.5, 2.5), switching_hz, most_duty)
        vout_per_v = self.build_ovp(draw.limit("ovp", 1.16, 1.20, 1.24), 0.0)
        self.pulse_limits = PulseLimits(5 * US, 5 * US, 100, 25_000)
        self.headroom_v = draw.limit("headroom", 0.64, 0.80, 0.96)
        self.lock_out_v = self.lock_out_release_v = draw.limit("uvlo", 3.1, 3.7, 4.1)

        self._full_a = draw.around("current", 720 / draw.resistor("r_iset"), 0.012)
        self._real_divider = dac_divider(self.board, draw)
        self._marked_divider = dac_divider(self.board, Draw(self.board, None))
        self._scp_v = draw.limit("scp", 0.02, 0.05, 0.08) * vout_per_v
        self.short_v = draw.around("short", 5.0, 0.15)
        margin = parts.get("soft_start_margin", 0.3)
        self._soft_start_ns = SOFT_START_NS * max(draw.around("soft start", 1.0, margin), 0.1)
        self._unused_raise_fault = draw.reading("unused-pins-raise-fault", True)

    def reset(self) -> None:
        super().reset()
        self._counted_ns = 0
        self._soft_starting = True
        self._pulsed = bool(self.pwms[0].duty)
        self._finding_unused = True  # until VOUT first regulates
        self._fault = False
        self._shorted: list[LedString] = []

    def _abc_v(self, divider: tuple[float, float]) -> float:
        if self.dac_v is None:
            return FULL_ABC_V
        ratio, source_ohm = divider
        driven_v = self.dac_v * ratio
        return driven_v + (FULL_ABC_V - driven_v) * source_ohm / (source_ohm + ABC_INNER_OHM)

    def current_a(self) -> float:
        return self._full_a * self._abc_v(self._real_divider) / FULL_ABC_V

    def drive_sinks(self) -> None:
        super().drive_sinks()
        for string in self._shorted if self.sinks_on() else ():
            string.set_a, string.duty = SHORTED_STRING_A * len(string.channels), self.pwms[0].duty

    def convert(self, dt_ns: int) -> None:
        stage, pwm = self.stage, self.pwms[0]
        stage.work = pwm.duty if stage.vout_v > self._scp_v else 0.0
        stage.goal_v = self.feedback_v()
        if self._soft_starting:
            now_ns = self.clock.ns
            self._counted_ns += pwm.high_time_ns(now_ns - dt_ns, now_ns, SOFT_START_DEAD_NS)
            progress = self._counted_ns / self._soft_start_ns
            self._soft_starting = progress < 1
            ramp_v = stage.floor_v + (stage.trip_v - stage.floor_v) * progress
            stage.goal_v = min(stage.goal_v, ramp_v)
            self.busy = bool(pwm.duty)

    def protect(self, dt_s: float) -> None:
        if self._soft_starting:
            return
        stage = self.stage
        if stage.overvoltage:
            # A grounded pin looks just like an open one.
            low = stage.low_strings(OPEN_V)
            for string in low:
                self.isolate(string)
            if self._unused_raise_fault or not self._finding_unused:
                self._fault = True
        elif stage.overloaded:
            self._fault = True
        elif self.panel.lit and not self.panel.dead and not stage.charging:
            self._finding_unused = False
        for string in stage.high_strings(self.short_v):
            self.isolate(string)
            self._shorted.append(string)
            self._fault = True

    def watch(self, dt_s: float) -> None:
        pwm = self.pwms[0]
        if self.hot and self.running:
            self._fault = True
        problem = None
        too_short = pwm.pulsing and pwm.high_ns <= SOFT_START_DEAD_NS
        if too_short and self._soft_starting and self.judge_start:
            problem = f"PWM is high for {pwm.high_ns / US:.6g} us in soft start, not over 15 us"
        self.rules.hold("soft-start", problem)

    def pin_rose(self, pin: Waveform, low_since_ns: int) -> None:
        if pin is self.enable or not self.running:
            return
        low_ns = self.clock.ns - low_since_ns
        if self._pulsed and low_ns >= PWM_LOW_LIMIT_NS:
            self.rules.trip(
                "pwm-low", f"PWM ran again after {low_ns / MS:.6g} ms low, with no ENABLE cycle"
            )
        self._pulsed = True

    def fault_pin(self, name: str) -> bool:
        output_short = self.stage.vout_v <= self._scp_v and not self._soft_starting
        return not (self.running and (self._fault or output_short))

    def analog_problem(self) -> str | None:
        beyond = outside("ABC", self._abc_v(self._real_divider), LEAST_ABC_V, MOST_ABC_V, "V")
        # Full current is a setting, so there the divider counts at its marked values.
        return beyond or outside("ABC", self._abc_v(self._marked_divider), 0, FULL_ABC_V, "V")

    def restart_problem(self, low_ns: int) -> str | None:
        return low_too_briefly(self.enable, low_ns, 50 * US)
