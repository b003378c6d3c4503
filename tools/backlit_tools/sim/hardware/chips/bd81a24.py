"""BD81A24EFV-M and BD81A24MUV-M, from their datasheet Rev.007."""

from ..leds import LedString
from ..power import CLOSE_V
from ..timing import MS, US, Counter, Counters
from ..waveform import Waveform
from .base import Chip
from .bd81a24_clock import delay_s, drawn_clock_hz, sync_problem
from .host_rules import PulseLimits, low_too_briefly

OPEN_PULL_UP_V = 4.3
CLOCKS_AFTER_PULSE = 12
DISCHARGED_SHARE = 0.25  # of VOUT, where the discharge time formula ends


class Bd81a24(Chip):
    ENABLE = "en"
    PWMS = ("pwm",)
    OTHER_PINS = ("sync", "leden1", "leden2", "shdeten")
    FAULT_PINS = ("fail1", "fail2")
    SUPPLY_V = (4.5, 35.0)
    CHANNELS = 4
    CURRENT_ACCURACY = 0.03

    def build(self) -> None:
        draw, parts = self.draw, self.board.parts
        self._rt_ohm = draw.resistor("r_rt")
        self._clock_hz = drawn_clock_hz(self._rt_ohm, draw)
        self._switching_hz = parts.get("f_sync", self._clock_hz)
        self.build_stage(self.sensed_peak_a(0.18, 0.20, 0.22), self._switching_hz, 0.9)
        ovp_v = draw.limit("ovp", 1.9, 2.0, 2.1)
        vout_per_v = self.build_ovp(ovp_v, draw.limit("ovp hysteresis", 0.02, 0.06, 0.10))
        self.pulse_limits = PulseLimits(1 * US, 0, 100, 20_000)
        self.headroom_v = draw.limit("headroom", 0.9, 1.0, 1.1)
        self.lock_out_v = draw.limit("uvlo", 3.2, 3.5, 3.8)
        release_v = self.lock_out_v + draw.limit("uvlo hysteresis", 0.25, 0.5, 0.75)
        self.lock_out_release_v = min(release_v, self.SUPPLY_V[0] - CLOSE_V)

        self._boost = self.board.supply.topology == "boost"
        self._current_a = 5000 / draw.resistor("r_iset")
        self._scp_v, self._pre_boost_v = 0.57 * vout_per_v, 1.0 * vout_per_v
        self._open_v = draw.limit("open", 0.2, 0.3, 0.4)
        self.short_v = draw.limit("short", 4.2, 4.5, 4.8)
        self._latch_delay_s = delay_s(32770, parts["r_rt"], draw)
        self._low_limit_ns = delay_s(32768, parts["r_rt"], draw) * 1e9
        self._soft_start_s = draw.capacitor("c_ss") * 3.3 / 5e-6
        self._t2_s = draw.capacitor("c_ss") * 6.1e5 + 29791 / self._clock_hz
        self._discharge_a = 0.0 if self._boost else parts["i_disc"]
        self._stopped_at_v = 0.0

    def _t1_high_s(self) -> float:
        """The PWM high time that a boost needs to start: t1 of "EN Restart Check" at 100%."""
        string_v = 0.4 + 2.7 * self.board.leds.series
        boost = max(string_v - max(self.vin_v, self.board.supply.vin_min), 0) / string_v
        comp_v = boost / (self._clock_hz * self._rt_ohm * 1.38e-10) + 1.56
        return comp_v * self.draw.capacitor("c_pc") * 1e6 / (0.46 * 100)

    def reset(self) -> None:
        super().reset()
        self._channels = 4 - bool(self.pins["leden1"].duty) - 2 * bool(self.pins["leden2"].duty)
        for string in self.panel.strings:
            string.isolated = string.channels[0] > self._channels
        self._flags: set[str] = set()
        self._shorts = Counters[LedString](self._latch_delay_s)
        self._needed_high_s = self._t1_high_s() if self._boost else 0.0
        self._begin_soft_start()

    def _begin_soft_start(self) -> None:
        self._elapsed_s = self._high_s = 0.0
        self._pre_boost = self.stage.vout_v <= self._scp_v or not self._boost
        self._scp = Counter(self._latch_delay_s)
        self._low: list[LedString] = []

    def stopped(self) -> None:
        super().stopped()
        self._stopped_at_v = self.stage.vout_v

    def current_a(self) -> float:
        return self._current_a

    def drive_sinks(self) -> None:
        super().drive_sinks()
        self.stage.discharge_a = 0.0 if self.sinks_on() else self._discharge_a
        if self.hot:
            self._begin_soft_start()

    def convert(self, dt_ns: int) -> None:
        stage, pwm, dt_s = self.stage, self.pwms[0], dt_ns * 1e-9
        stage.work, stage.goal_v = pwm.duty, self.feedback_v()
        if pwm.pulsing:
            extra = CLOCKS_AFTER_PULSE * 1e9 / (self._switching_hz * pwm.period_ns)
            stage.work = min(pwm.duty + extra, 1.0)
        self._elapsed_s += dt_s
        self._high_s += pwm.duty * dt_s
        if self._elapsed_s < self._t2_s:
            self.busy = True
        if self._high_s < self._needed_high_s:  # COMP charges only while PWM is high
            climb_v = min(self.panel.needed_v or stage.trip_v, stage.trip_v) - stage.floor_v
            stage.goal_v = stage.floor_v + climb_v * self._high_s / self._needed_high_s
            self.busy = True
        if self._pre_boost and stage.vout_v < self._pre_boost_v - CLOSE_V:
            stage.work = 1.0
            stage.goal_v = min(self._pre_boost_v, self.feedback_v() or self._pre_boost_v)
        else:
            self._pre_boost = False
        if self._elapsed_s < self._soft_start_s:
            stage.goal_v = min(stage.goal_v, stage.trip_v * self._elapsed_s / self._soft_start_s)
            self.busy = True

    def protect(self, dt_s: float) -> None:
        if self.judge_start and self._elapsed_s >= self._t2_s:
            self._judge_start_duty()
        stage, duty = self.stage, self.pwms[0].duty
        if duty:  # the count of a low pin runs on through PWM low
            self._low = stage.low_strings(self._open_v)
        low = self._low
        if stage.overvoltage or stage.overloaded:
            self._flags.add("fail1")
        if stage.overvoltage:
            # A grounded pin cannot be pulled up, so it is left to the SCP counter.
            for string in (string for string in low if duty and not string.grounded):
                self.isolate(string, OPEN_PULL_UP_V)
                self._flags.add("fail2")
        if duty and not self.pins["shdeten"].duty:
            for string in self._shorts.expired(stage.high_strings(self.short_v), dt_s * duty):
                self.isolate(string)
                self._flags.add("fail2")

        grounded = any(string.channels[0] <= self._channels for string in self.panel.grounded)
        collapsed = bool(low) or grounded or stage.vout_v <= self._scp_v
        if self._scp.expired(collapsed and self._elapsed_s >= self._soft_start_s, dt_s):
            self.count_ran_out(low, self._scp.limit_s)
            self.latch_off()
            self._flags.add("fail2")
        if collapsed or self._shorts.elapsed_s:
            self.busy = True

    def _judge_start_duty(self) -> None:
        if self._high_s < self._needed_high_s:
            self.rules.trip(
                "start-up-duty",
                f"PWM was high for {self._high_s * 1e3:.4g} ms within t2, "
                f"and t1 needs {self._needed_high_s * 1e3:.4g} ms",
            )
        self.judge_start = False

    def watch(self, dt_s: float) -> None:
        pwm, sync = self.pwms[0], self.pins["sync"]
        if not sync.strapped:
            needed = self.enable.duty and not self.program_over
            self.rules.hold("sync", self._sync_problem() if needed else None)
        problem = None
        if self.running and pwm.duty < 1:
            if self.low_for_ns(pwm) < self._low_limit_ns:
                self.busy |= not pwm.pulsing
            else:
                problem = f"PWM has been low for {self._low_limit_ns / MS:.3g} ms with EN high"
                if not self.latched:
                    self.latch_off()
        self.rules.hold("pwm-low", problem)

    def _sync_problem(self) -> str | None:
        return sync_problem(self.pins["sync"], self._clock_hz)

    def pin_rose(self, pin: Waveform, low_since_ns: int) -> None:
        if pin is self.enable:
            if not self.pins["sync"].strapped:
                self.rules.hold("sync", self._sync_problem())
            wired = self.fitted[-1].channels[-1]
            if self._channels != wired:
                self.rules.trip(
                    "straps",
                    f"LEDEN1 and LEDEN2 select {self._channels} channels, and {wired} are wired",
                )
        elif pin.label in ("LEDEN1", "LEDEN2", "SHDETEN"):
            self.rules.trip("straps", f"{pin.label} is driven high; strap it to VREG instead")

    def fault_pin(self, name: str) -> bool:
        return name not in self._flags if self.running else self.undefined_level(name)

    def restart_problem(self, low_ns: int) -> str | None:
        least_ns: float = 2 * MS
        if self._discharge_a and self.stage.vout_v > DISCHARGED_SHARE * self._stopped_at_v:
            coulomb = (1 - DISCHARGED_SHARE) * self._stopped_at_v * self.stage.farad
            least_ns = max(least_ns, 1e9 * coulomb / self._discharge_a)
        return low_too_briefly(self.enable, low_ns, least_ns)
