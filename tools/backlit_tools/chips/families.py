"""What two datasheets say in the same words: the large-panel drivers, and the notebook ones."""

import math

from ..circuit.choices import Choice, choose
from ..circuit.formulas import Converter, corner_hz
from ..circuit.review import Review, Rule
from ..circuit.standard import standard_part
from ..schema.parts import part_kind
from ..schema.quantities import show
from .base import Wire
from .datasheet import DatasheetChip, Usual

REGULATOR_PARTS = ("r_reg_bleed", "r_reg_discharge", "v_reg_restart")
COMPENSATION_PARTS = ("r_fb1", "c_fb1", "c_fb2")
_ERROR_AMPLIFIER_SIEMENS = 4e-4
_REGULATOR_BYPASS_V = 5.5  # up to here, the supply also goes straight to the regulator's pin
_COMPENSATION_SLACK = 3  # the formulas are a starting point, to be tuned on the bench


# What the worked examples of both large-panel drivers come to.
LARGE_PANEL_USUAL = Usual(
    least_c_out=10e-6,
    ripple_share=0.2,
    ovp_bottom=10e3,
    clock_ohms=75e3,
    coil_margin=1.8,
    limit_margin=1.5,
)


class LargePanelChip(DatasheetChip):
    """A boost controller for 9 to 35 V, with an outside switch and an RT clock."""

    efficiency = 0.9
    enable_pin = "stb"
    supply_v = (9, 35)
    pin_rating_v = 60
    reckons_with_typical_limit = True
    clock_resistor = ("r_rt", 18.75e3, 150e3)
    offered_keys = {
        "parts.r_reg_bleed": '"100k"  # from the regulator to ground, for a quicker restart'
    }

    @property
    def clock_hz(self) -> float:
        return 1.5e10 / self.parts["r_rt"]

    @staticmethod
    def output_ripple_v(stage: Converter, inductance: float, c_out: float, r_esr: float) -> float:
        droop_v = stage.load_a / (c_out * stage.clock_hz)
        return droop_v / stage.efficiency + stage.peak_a(inductance) * r_esr

    @staticmethod
    def compensation_zero_hz(pole_hz: float, crossover_hz: float) -> float:
        raise NotImplementedError

    @classmethod
    def compensation(
        cls, stage: Converter, inductance: float, c_out: float, r_cs: float
    ) -> tuple[float, float]:
        """R_FB1 and C_FB1, for a crossover at a fifth of the right-half-plane zero."""
        vout, load_a, off_duty = stage.vout, stage.load_a, 1 - stage.duty
        pole_hz = corner_hz(vout / load_a, c_out)
        crossover_hz = vout * off_duty**2 / (2 * math.pi * inductance * load_a) / 5
        gain = pole_hz * _ERROR_AMPLIFIER_SIEMENS * vout * off_duty
        r_fb1 = crossover_hz * r_cs * load_a / gain
        return r_fb1, 1 / (2 * math.pi * r_fb1 * cls.compensation_zero_hz(pole_hz, crossover_hz))

    def advised_compensation(self) -> dict[str, float]:
        parts, stage = self.parts, self.converter(self.board.supply.vin_min)
        if "l" not in parts or "r_cs" not in parts or stage.duty <= 0:
            return {}
        r_fb1, c_fb1 = self.compensation(stage, parts["l"], parts["c_out"], parts["r_cs"])
        advised = {"r_fb1": r_fb1, "c_fb1": c_fb1}
        if parts.get("r_esr"):
            advised["c_fb2"] = parts["r_esr"] * parts["c_out"] / r_fb1
        return advised

    def check_conduction(self, review: Review) -> None:
        boundary = self.boundary_inductance
        review.at_least(
            Rule("discontinuous", "peak", "warning"),
            "parts.l",
            "With {} the converter runs discontinuously, which is not advised; it needs {}.",
            self.parts["l"],
            boundary,
            "H",
            "Use a larger inductor",
            standard_part("parts.l", boundary, "up"),
        )

    def check_loop(self, review: Review) -> None:
        for name, ideal in self.advised_compensation().items():
            key, unit = f"parts.{name}", part_kind(name).unit
            review.note(f"advised {name}", ideal, unit)
            fitted = self.parts.get(name, ideal)
            if max(fitted / ideal, ideal / fitted) > _COMPENSATION_SLACK:
                review.add(
                    Rule("compensation", "compensation", "warning"),
                    key,
                    f"{show(fitted, unit)} is over {_COMPENSATION_SLACK} times away from the "
                    f"calculated {show(ideal, unit)}.",
                    fitted,
                    ideal,
                    "Measure the phase margin, or change it",
                    standard_part(key, ideal, "nearest"),
                    unit,
                )

    def choose_own_parts(self) -> list[Choice]:
        choices = [
            Choice("parts.c_reg", 2.2e-6, "within the datasheet's range; sets the restart time")
        ]
        why = "the datasheet's compensation formula; tune it on the bench"
        for name, ideal in self.advised_compensation().items():
            choices += choose(f"parts.{name}", ideal, "nearest", why)
        return choices


class NotebookChip(DatasheetChip):
    """A boost converter near 1 MHz, in a 4 mm package, made for a small coil."""

    clock_tolerance = 0.2
    may_run_discontinuously = True
    theta_ja = (1 / 12.1e-3, 1 / 6.2e-3)
    inputs_stay_under_supply = True
    draws_joined_channels = True
    draws_own_supply = True
    inner_regulator_pin: str

    @staticmethod
    def output_ripple_v(stage: Converter, inductance: float, c_out: float, r_esr: float) -> float:
        """The BD6142AMUV's formula; the BD6592MUV's datasheet has none."""
        droop_v = stage.load_a / (c_out * stage.clock_hz)
        return droop_v * stage.duty + stage.peak_a(inductance, True) * r_esr

    def check_loop(self, review: Review) -> None:
        inductance, key = self.parts.get("l"), "parts.l"
        if not inductance:
            return
        # 3.3 µH itself is forbidden.
        rule = Rule("inductor-range", "inductor", "error" if inductance <= 3.3e-6 else "warning")
        what = "{} risks subharmonic oscillation; the chip is designed for {} or more."
        part = standard_part(key, 4.7e-6, "up")
        review.at_least(rule, key, what, inductance, 4.7e-6, "H", "Use a larger inductor", part)

    def own_wires(self) -> list[Wire]:
        wires = super().own_wires()
        if self.vcc_v[1] <= _REGULATOR_BYPASS_V:
            note = f"the supply is {show(_REGULATOR_BYPASS_V, 'V')} or less"
            wires.append(Wire(self.inner_regulator_pin, self.supply_pin, note))
        return wires
