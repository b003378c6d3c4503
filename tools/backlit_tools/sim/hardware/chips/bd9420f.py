"""BD9420F, from its datasheet Rev.004."""

from statistics import fmean

from ..leds import LedString
from ..timing import Counter, Counters
from ..waveform import any_high_fraction
from .base import Chip
from .bd9420f_drain import DrainRules
from .host_rules import PulseLimits, outside
from .networks import Regulator, dac_divider

LEAST_VREF_V, MOST_VREF_V = 0.6, 3.0
SOFT_START_CLOCKS, BLIND_CLOCKS = 12480, 4
ZONES_BY_SEL = {True: "aabbcc", False: "aaaccc"}


class Bd9420f(Chip):
    ENABLE = "stb"
    PWMS = ("pwma", "pwmb", "pwmc")
    OTHER_PINS = ("sel",)
    SUPPLY_V = (9.0, 35.0)
    CHANNELS = 6
    CURRENT_ACCURACY = 0.02
    PIN_DROP_V = 0.7  # the BS pin is on the base of the PNP, and the string on its emitter
    READINGS = ("soft-start-counts-from-stb",)

    regulator: Regulator

    def build(self) -> None:
        draw, parts = self.draw, self.board.parts
        clock_hz = draw.around("clock", 1.5e10 / draw.resistor("r_rt"), 0.05)
        most_duty = draw.limit("duty", 0.90, 0.95, 0.99)
        self.build_stage(self.sensed_peak_a(0.35, 0.40, 0.45), clock_hz, most_duty)
        ovp_v = draw.limit("ovp", 2.88, 3.0, 3.12)
        vout_per_v = self.build_ovp(ovp_v, draw.limit("ovp hysteresis", 0.15, 0.2, 0.25))
        self.regulator = Regulator(self.board, draw, 7.5)
        self.pulse_limits = PulseLimits(high_ns=round(BLIND_CLOCKS * 1e9 / clock_hz) + 1)
        self.lock_out_release_v = draw.limit("uvlo", 6.5, 7.5, 8.5)
        self.lock_out_v = self.lock_out_release_v - draw.limit("uvlo hysteresis", 0.15, 0.3, 0.6)

        self._clock_s = 1 / clock_hz
        self._vref_ratio, _ = dac_divider(self.board, draw)
        for string in self.fitted:
            ohms = [draw.resistor(f"r_cl{channel}", parts["r_cl"]) for channel in string.channels]
            string.gain *= parts["r_cl"] / fmean(ohms)
        self._headroom_per_v = draw.limit("headroom", 0.55, 0.60, 0.65) / 0.9
        self._scp_v = draw.limit("scp", 0.05, 0.10, 0.15) * vout_per_v
        self._open_v = draw.limit("open", 0.05, 0.10, 0.15)
        self.short_v = draw.around("short", 10 * self._fit_lsp(), 0.5 / 9)
        self._reg_lock_out_v = draw.limit("regulator uvlo", 3.6, 4.0, 4.4)
        self._counts_from_stb = draw.reading("soft-start-counts-from-stb", False)
        self._drain = DrainRules(self, LEAST_VREF_V / (3 * parts["r_cl"]))

    def _fit_lsp(self) -> float:
        """Fits what sets the LSP pin, and returns its voltage."""
        parts = self.board.parts
        if "r_lsp_top" not in parts or "r_lsp_bottom" not in parts:
            return parts.get("v_lsp", 0.9)
        # A divider from REG75, in parallel with the pin's own from 4 V.
        top_ohm, bottom_ohm = self.draw.resistor("r_lsp_top"), self.draw.resistor("r_lsp_bottom")
        self.regulator.siemens += 1 / (top_ohm + bottom_ohm)
        siemens = 1 / top_ohm + 1 / bottom_ohm + 1 / 1550e3 + 1 / 450e3
        return (self.regulator.full_v / top_ohm + 4.0 / 1550e3) / siemens

    def power_up(self) -> None:
        self._draining = False
        super().power_up()

    def reset(self) -> None:
        super().reset()
        for string in self.unused:
            string.isolated = True  # by its CL pin, tied high
        self._draining = False
        self._soft_start = 0.0  # from 0 to 1
        self._opens = Counters[LedString](2**15 * self._clock_s)
        self._shorts = Counters[LedString](2**15 * self._clock_s)
        self._grounds = Counters[LedString]((2**15 + 2**7) * self._clock_s)
        self._output_short = Counter(2**15 * self._clock_s)
        self._overvoltage = Counter(2**18 * self._clock_s)
        self._caught: list[LedString] = []
        self._detector_taken = False
        self._drain.reset()

    def stopped(self) -> None:
        self._draining = self.supplied  # the sinks live on what is left in REG75
        if self.damaged() or self.latched or self.stage.overvoltage or self.supply_problem():
            self.fault_happened = True

    @property
    def awake(self) -> bool:
        return bool(self.enable.duty) or self._draining

    def sinks_on(self) -> bool:
        return self.awake and self.supplied and not self.hot and not self.latched

    def _vref_v(self) -> float:
        if self.dac_v is None:
            return self.board.parts.get("v_vref", 0.0)
        return self.dac_v * self._vref_ratio

    def current_a(self) -> float:
        return self._vref_v() / (3 * self.board.parts["r_cl"])

    def drive_sinks(self) -> None:
        zones = ZONES_BY_SEL[bool(self.pins["sel"].duty)]
        inputs = {zone: self.pins[f"pwm{zone}"] for zone in set(zones)}
        for string in self.panel.strings:
            string.pwm = inputs[zones[string.channels[0] - 1]]
        self._any_high = any_high_fraction(list(inputs.values()))
        self.headroom_v = self._vref_v() * self._headroom_per_v
        super().drive_sinks()
        if self.running:
            self._drain.note_light()

    def full_headroom_v(self) -> float:
        channel_a = self.board.leds.current / self.board.leds.channels
        return 3 * self.board.parts["r_cl"] * channel_a * self._headroom_per_v

    def convert(self, dt_ns: int) -> None:
        stage = self.stage
        stage.work, stage.goal_v = self._any_high, self.feedback_v()
        if self._soft_start < 1 and (self._any_high or self._soft_start or self._counts_from_stb):
            # Once begun, it runs whatever PWM does.
            self._soft_start += dt_ns * 1e-9 / (SOFT_START_CLOCKS * self._clock_s)
            ramp_v = stage.floor_v + (stage.trip_v - stage.floor_v) * self._soft_start
            stage.work, stage.goal_v = 1.0, min(stage.goal_v, ramp_v)
            self.busy = True
        if stage.vout_v <= self._scp_v:
            stage.work = 0.0

    def protect(self, dt_s: float) -> None:
        shorted, over = self.stage.vout_v <= self._scp_v, self.stage.overvoltage
        if self._output_short.expired(shorted, dt_s) | self._overvoltage.expired(over, dt_s):
            self.latch_off()
        if shorted or over:
            self.busy = True
        if self._soft_start >= 1:
            self._protect_strings(dt_s)

    def _protect_strings(self, dt_s: float) -> None:
        low = self.stage.low_strings(self._open_v)
        high = self.stage.high_strings(self.short_v)
        if self._any_high < 1:
            self._detector_taken = False  # all inputs low together arm it again
        if not (low or high or self._caught):
            return
        low, high = self._seen(low, self._opens, self._grounds), self._seen(high, self._shorts)
        self._caught = low + high
        if self._caught:
            self._detector_taken = self.busy = True
        if self._grounds.expired([string for string in low if string.grounded], dt_s):
            self.latch_off()
        opens = self._opens.expired([string for string in low if not string.grounded], dt_s)
        if opens:
            self.count_ran_out(opens, self._opens.limit_s)
        for string in (*opens, *self._shorts.expired(high, dt_s)):
            self.isolate(string)
        if all(string.isolated for string in self.fitted):
            self.latch_off()

    def _seen(self, failing: list[LedString], *counters: Counters[LedString]) -> list[LedString]:
        """Which failures the chip counts: section "Timing of Error detection"."""
        counting = [string for counter in counters for string in counter.elapsed_s]
        # A counter runs on through PWM low.
        seen = [s for s in counting if not s.isolated and (s in failing or not s.duty)]
        if self._detector_taken:
            return seen
        for string in failing:
            blind = string.pwm and self.pulse_limits.width_problem(string.pwm)
            if not blind and string not in seen:
                seen.append(string)
        return seen

    def watch(self, dt_s: float) -> None:
        if not self._draining:
            return
        if self.regulator.volts <= self._reg_lock_out_v or not self.supplied:
            self._draining = False
            self.stale = True
            self._drain.reset()
        else:
            self._drain.check(dt_s)

    def analog_problem(self) -> str | None:
        return outside("VREF", self._vref_v(), LEAST_VREF_V, MOST_VREF_V, "V")

    def restart_problem(self, low_ns: int) -> str | None:
        most_v = self.board.parts.get("v_reg_restart", self._reg_lock_out_v)
        return outside("REG75 at STB's rise", self.regulator.volts, 0, most_v, "V")
