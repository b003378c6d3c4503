"""VOUT: a capacitor between the converter and the strings, averaged over a PWM period."""

from math import inf

from .converter import Converter
from .leds import LedString
from .panel import Panel

CLOSE_V = 1e-6
SOLVED_V = 2e-4
SETTLED_V_PER_S = 1e-4
MOST_ITERATIONS = 40
OVERLOAD_SHARE = 0.95  # of the converter's current, taken by the load and not the capacitor
DISCHARGE_FULL_V = 1.0  # below this the discharge switch is a resistance


class PowerStage:
    def __init__(self, panel: Panel, converter: Converter, farad: float, period_s: float) -> None:
        self.panel = panel
        self.converter = converter
        self.farad = farad
        self.period_s = period_s
        self.bleed_siemens = 0.0
        self.trip_v = self.release_v = inf  # overvoltage
        self.shorted = False
        # Set by the chip.
        self.work = 0.0  # the fraction of the time in which the converter may switch
        self.goal_v = 0.0
        self.discharge_a = 0.0
        self.set_supply(0.0)
        self.empty()

    def empty(self) -> None:
        self.vout_v = self.peak_v = self.before_v = 0.0
        self.overvoltage = False
        self.charging = self.overloaded = False  # the two ways of running at the current limit
        self.moving = True
        self._load_a = self._siemens = 0.0

    def set_supply(self, vin_v: float) -> None:
        self.vin_v = vin_v
        self.floor_v = self.converter.floor_v(vin_v)
        self.reach_v = self.converter.reach_v(vin_v)

    def clamp(self) -> None:
        """A short and the boost's diode act at once."""
        self.vout_v = 0.0 if self.shorted else max(self.vout_v, self.floor_v)

    def refresh(self) -> None:
        """Brings currents and pins up to date with the inputs, with no time passing."""
        self._evaluate(self.vout_v)
        self.panel.float_pins(self.vout_v)

    def step(self, dt_s: float) -> None:
        self.before_v = self.vout_v
        if self.shorted:
            self.refresh()
            self.peak_v = 0.0
            self.charging, self.overloaded = False, self.work > 0
        else:
            self._charge(dt_s)
            self.panel.float_pins(self.vout_v)
        if self.peak_v >= self.trip_v - CLOSE_V:
            self.overvoltage = True
        elif self.vout_v <= self.release_v + CLOSE_V:
            self.overvoltage = False
        self.moving = abs(self.vout_v - self.before_v) > SETTLED_V_PER_S * dt_s

    def low_strings(self, below_v: float) -> list[LedString]:
        """Working channels whose pin is under a threshold, whatever the reason."""
        panel = self.panel
        if self.vout_v - panel.highest_forward_v > below_v:
            return panel.dead
        below_v -= self.peak_v - self.vout_v
        return panel.dead + [s for s in panel.lit if s.on_v < below_v and not s.isolated]

    def high_strings(self, above_v: float) -> list[LedString]:
        """Working channels whose pin is over a threshold, leaving aside an overshoot of VOUT."""
        panel = self.panel
        vout_v = min(self.vout_v, max(panel.needed_v, self.floor_v))
        if vout_v - panel.lowest_forward_v <= above_v:
            return []
        return [s for s in panel.lit if vout_v - s.forward_v > above_v and not s.isolated]

    def _charge(self, dt_s: float) -> None:
        before_v = self.vout_v
        goal_v = most_a = 0.0
        if self.work:
            limit_v = self.release_v if self.overvoltage else self.trip_v
            goal_v = min(self.goal_v, limit_v, self.reach_v)
            most_a = self.work * self.converter.output_a(self.vin_v, before_v)
        stiffness = self.farad / dt_s
        self.vout_v = self.peak_v = self._solve(before_v, goal_v, most_a, stiffness)

        flat_out = self.vout_v < goal_v - CLOSE_V
        self.overloaded = flat_out and self._load_a > OVERLOAD_SHARE * most_a
        self.charging = flat_out and not self.overloaded
        if self.panel.grounded_a and self.goal_v > self.vout_v:
            # A grounded string empties the capacitor between pulses, and each pulse refills it.
            swing_a = min(self.panel.grounded_a * (1 - self.work), most_a)
            peak_v = self.vout_v + swing_a * self.period_s / (2 * self.farad)
            self.peak_v = min(peak_v, self.goal_v)

    def _solve(self, before_v: float, goal_v: float, most_a: float, stiffness: float) -> float:
        """One backward Euler step, which is stable at any length, by Newton in a bracket."""
        slope = stiffness + self._siemens
        coasting_v = before_v - self._load_a / slope
        vout_v = max(min(goal_v, coasting_v + most_a / slope), coasting_v, self.floor_v)
        low_v, high_v = -inf, inf
        for _ in range(MOST_ITERATIONS):
            self._evaluate(vout_v)
            wanted_a = stiffness * (vout_v - before_v) + self._load_a
            if vout_v == goal_v and 0 <= wanted_a <= most_a:
                break
            switching = vout_v < goal_v or (vout_v == goal_v and wanted_a > 0)
            change_v = ((most_a if switching else 0.0) - wanted_a) / (stiffness + self._siemens)
            if abs(change_v) < SOLVED_V or (change_v < 0 and vout_v <= self.floor_v):
                break
            low_v, high_v = (vout_v, high_v) if change_v > 0 else (low_v, vout_v)
            next_v = max(vout_v + change_v, self.floor_v)
            if (vout_v - goal_v) * (next_v - goal_v) < 0:
                next_v = goal_v
            vout_v = next_v if low_v < next_v < high_v else (low_v + high_v) / 2
        return vout_v

    def _evaluate(self, vout_v: float) -> None:
        load_a, siemens = self.panel.load(vout_v)
        bleed_siemens = self.bleed_siemens
        if vout_v > DISCHARGE_FULL_V:
            load_a += self.discharge_a
        else:
            bleed_siemens += self.discharge_a / DISCHARGE_FULL_V
        self._load_a = load_a + vout_v * bleed_siemens
        self._siemens = siemens + bleed_siemens
