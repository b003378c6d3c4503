"""BD6592MUV, from its datasheet Rev.001."""

from ..power import CLOSE_V
from ..timing import MS, NEVER, US
from ..tolerances import Draw
from ..waveform import Waveform
from .base import Chip
from .bd6592muv_soft_start import SoftStart
from .host_rules import PulseLimits, low_too_briefly, outside
from .networks import dac_divider

ISET_V, ISET_GAIN = 0.6, 800
LEAST_MA, MOST_MA = 10.0, 40.0
INRUSH_V = 1.0  # a VOUT this far under its goal runs the coil into its limit
SBD_OPEN_V = 0.1
PULSE_LIMITS = {
    "pwmdrv": PulseLimits(20 * US, 20 * US, 100, 10_000),
    "pwmpow": PulseLimits(50 * US, 50 * US, 100, 1_000),
}


class Bd6592muv(Chip):
    ENABLE = "rstb"
    PWMS = ("pwmdrv", "pwmpow")
    OTHER_PINS = ("failsel",)
    SUPPLY_V = (2.7, 22.0)
    CHANNELS = 6
    CURRENT_ACCURACY = 0.03  # between strings; with the 2% that they share, 5% in all

    def build(self) -> None:
        draw, parts = self.draw, self.board.parts
        switching_hz = draw.limit("clock", 0.8e6, 1e6, 1.2e6)
        most_duty = draw.limit("duty", 0.925, 0.95, 0.99)
        self.build_stage(self.sensed_peak_a(0.07, 0.10, 0.13), switching_hz, most_duty)
        self.stage.trip_v = self.stage.release_v = draw.limit("ovp", 43.0, 44.7, 46.4)
        self.stage.bleed_siemens += 1 / 2.4e6  # the VDET pin's own divider
        self.headroom_v = draw.limit("headroom", 0.4, 0.5, 0.6)
        self.lock_out_v = self.lock_out_release_v = draw.limit("uvlo", 2.05, 2.25, 2.65)

        self._drv, self._pow = self.pwms
        dimming_input = self.board.dimming.input or "pwmdrv"
        self.pulse_limits = PULSE_LIMITS[dimming_input]
        self._dimming = self.pins[dimming_input]
        self._other = self._pow if self._dimming is self._drv else self._drv
        for string in self.panel.strings:
            string.pwm = self._dimming
            string.grounded = not string.fitted
        self._gain = draw.around("current", 1.0, 0.019)
        self._real_network = self._network(draw)
        self._marked_network = self._network(Draw(self.board, None))
        self._starting_a = ISET_V / draw.resistor("r_isetl") if "r_isetl" in parts else 0.0
        self._pin_limit_v = draw.limit("pin ovp", 10.0, 11.5, 13.0)
        self._low_limit_ns = round(parts.get("pwm_low_limit", 10e-3) * 1e9)

    def _network(self, draw: Draw) -> tuple[float, float]:
        """The LED current with the DAC at 0 V, and what each of its volts takes off."""
        siemens = 1 / draw.resistor("r_iseth")
        if self.board.dac is None:
            return ISET_GAIN * ISET_V * siemens, 0.0
        ratio, source_ohm = dac_divider(self.board, draw)
        dac_siemens = 1 / (draw.resistor("r_dac") + source_ohm)
        return ISET_GAIN * ISET_V * (siemens + dac_siemens), ISET_GAIN * ratio * dac_siemens

    def _law_a(self, network: tuple[float, float]) -> float:
        return max(network[0] - network[1] * (self.dac_v or 0.0), 0.0)

    def current_a(self) -> float:
        return self._law_a(self._real_network) * self._gain

    def reset(self) -> None:
        super().reset()
        for string in self.panel.strings:
            string.isolated = True  # until its pin is seen not to be grounded
        self._soft_start = SoftStart(self._pow, self.clock.ns)
        self._soft_start_just_ended = False
        self._drv_rises = 0
        self._starting_until_ns = NEVER
        self._starting = True
        if self._drv.duty:
            self._count_drv_rise()

    def sinks_on(self) -> bool:
        return self.running and not self.hot  # a latch stops only the converter

    def drive_sinks(self) -> None:
        for string in self.panel.strings:
            if not string.grounded:
                string.isolated = False
        super().drive_sinks()
        if self._starting and self._drv_rises == 1 and self._drv.pulsing:
            # The caller rounds time to a microsecond, so the first rise may lie just ahead.
            drv, first_ns = self._drv, self._drv_rose_ns + US
            self._starting_until_ns = first_ns + (drv.rise_ns - first_ns) % drv.period_ns
        starting = self._starting and self.sinks_on()
        idle_a = self._starting_a * self._pow.duty if starting else 0.0
        for string in self.panel.strings:
            string.duty *= self._other.duty
            idles = not string.isolated and self._drv.duty < 1
            string.idle_a = idle_a * len(string.channels) if idles else 0.0

    def convert(self, dt_ns: int) -> None:
        stage = self.stage
        stage.work = self._pow.duty if stage.vout_v > SBD_OPEN_V else 0.0
        stage.goal_v = min(self.feedback_v(), self.panel.lowest_forward_v + self._pin_limit_v)
        if not self._drv.duty:  # the loop has only the starting current to regulate
            idling = [s.voltage(s.idle_a) for s in self.fitted if s.idle_a]
            stage.goal_v = max(idling, default=0.0) + self.headroom_v
        soft_start = self._soft_start
        if soft_start.is_running and self._pow.duty:
            high_share = soft_start.run(self.clock.ns - dt_ns, self.clock.ns)
            # The strings' load is a period's mean, so the converter never gets less than that.
            stage.work = max(high_share, stage.work) if stage.work else 0.0
            if soft_start.is_running:
                stage.goal_v = min(stage.goal_v, stage.trip_v * soft_start.progress)
            self._soft_start_just_ended = not soft_start.is_running
            self.busy = True

    def protect(self, dt_s: float) -> None:
        stage = self.stage
        if self._soft_start_just_ended:
            self._soft_start_just_ended = False
            self._judge_inrush()
        pin_over = stage.vout_v >= self.panel.lowest_forward_v + self._pin_limit_v - CLOSE_V
        if stage.overvoltage or stage.overloaded or pin_over or stage.vout_v <= SBD_OPEN_V:
            self._protection_acts()

    def _judge_inrush(self) -> None:
        """With soft start over, what VOUT still lacks is made up at the current limit."""
        stage, cancelled = self.stage, self._soft_start.was_cancelled
        reached_v = stage.before_v if cancelled else stage.vout_v
        if reached_v > min(stage.goal_v, stage.trip_v) - INRUSH_V:
            return
        if cancelled and self.pins["failsel"].duty and self.judge_start and not self.damaged():
            self.rules.trip(
                "soft-start",
                f"PWMPOW pulses under 1 ms cancelled soft start with VOUT at {reached_v:.1f} V, "
                "and with FAILSEL high the current limit latches",
            )
        self._protection_acts()

    def _protection_acts(self) -> None:
        if self.pins["failsel"].duty and not self._soft_start.is_running and not self.latched:
            self.latch_off()

    def watch(self, dt_s: float) -> None:
        problem = None
        if self.running:
            if self.hot:
                self._protection_acts()
            if self._starting and self._starting_until_ns != NEVER:
                self.busy = True
                if self.clock.ns >= self._starting_until_ns:
                    self._starting, self.stale = False, True
            for pin in self.pwms:
                if self.low_for_ns(pin) > self._low_limit_ns:
                    limit_ms = self._low_limit_ns / MS
                    problem = f"{pin.label} has been low for over {limit_ms:g} ms with RSTB high"
                elif not pin.duty:
                    self.busy = True
        self.rules.hold("pwm-low", problem)

    def pin_changed(self, pin: Waveform, was_duty: float, since_ns: int) -> None:
        super().pin_changed(pin, was_duty, since_ns)
        if pin is self._pow and was_duty == 1:
            self._soft_start.pulse_ended()
        problem = f"{self._other.label} is pulsed, but the board dims through {self._dimming.label}"
        self.rules.hold("pin-order", problem if self._other.pulsing else None, "pulsed")
        latching = self.pins["failsel"].duty and self._drv.pulsing
        self.rules.hold("failsel", "PWMDRV is pulsed with FAILSEL high" if latching else None)
        if not self._dimming.duty:
            self.rules.hold("pin-order", None)

    def pin_rose(self, pin: Waveform, low_since_ns: int) -> None:
        if pin is self._dimming:
            late = [other for other in (self.enable, self._other) if not other.duty]
        else:
            late = [pin] if pin in (self.enable, self._other) else []
        if late and self._dimming.duty and not self._dimming.strapped:
            self.rules.hold("pin-order", f"{self._dimming.label} rose before {late[0].label}")
        if pin is self._drv and self.running:
            self._count_drv_rise()
        elif pin is self._pow and self.clock.ns - low_since_ns > self._low_limit_ns:
            self._protection_acts()  # with no soft start, the coil runs into its limit

    def _count_drv_rise(self) -> None:
        self._drv_rises += 1
        self._drv_rose_ns = self.clock.ns
        if self._drv_rises > 1:
            self._starting = False

    def analog_problem(self) -> str | None:
        if self.dac_v is None:
            return None
        # The range is one of settings, so the resistors count at their marked values.
        set_ma = self._law_a(self._marked_network) * 1e3
        return outside("the current set at ISETH", set_ma, LEAST_MA, MOST_MA, "mA")

    def restart_problem(self, low_ns: int) -> str | None:
        least_ns = round(self.board.parts.get("reset_time", 1e-3) * 1e9)
        return low_too_briefly(self.enable, low_ns, least_ns)

    def supply_problem(self) -> str | None:
        least_v = max(self.SUPPLY_V[0], self.board.mcu.logic)
        return outside("the supply", self.vcc_v, least_v, self.SUPPLY_V[1], "V")

    def fed_through_pins(self) -> bool:
        return self.vcc_v < self.board.mcu.logic
