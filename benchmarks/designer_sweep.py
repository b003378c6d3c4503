"""`backlit new` on seeded panels: each is refused for a true reason, or lights and dims.

    python benchmarks/designer_sweep.py [--panels 350] [--first-seed 9000]

A refusal is held against the datasheets' limits as they are written out here, apart from the
designer. A board is run in the harsh world: from the dark to its lowest level, to full light, and
down again.
"""

import argparse
import math
import random
import sys
import time
from collections import Counter
from dataclasses import asdict, dataclass

from backlit_tools.chips import find_chip
from backlit_tools.design import Report
from backlit_tools.design.designer import design_board, read_panel
from backlit_tools.errors import BacklitError
from backlit_tools.sim.simulation import Simulation

# "warned": `new` said that the trip or the Vf spread has no margin, and the harsh world took it.
KINDS = ("lit", "refused", "warned", "FAILED")
MOST_SECONDS = 2.0
AT_TRIP_V = 0.5
LOWEST_LEVEL = 0.01
FULL_TOLERANCE = 0.1  # the chips' current accuracy, with the resistors' and the DAC's
FLOOR_SPAN = (0.5, 2.0)  # of the stated floor; at a microampere the taps' leakage shows


@dataclass(frozen=True)
class Limits:
    channels: int
    current_a: tuple[float, float]
    supply_v: tuple[float, float]
    pin_v: tuple[float, float]  # from a string's end to ground, least and most
    short_v: float  # a pin above this is sure to be taken for shorted, however the chip is set
    output_v: float  # the most that leaves room for the trip under the pins' rating,
    knee_share: float = 0  # and this much of the string's knee voltage more
    max_duty: float | None = None  # None: it can step down too
    has_own_supply: bool = False
    switch_a: float = math.inf


LIMITS = {
    "bd93942f": Limits(4, (0.03, 0.15), (9, 35), (0.35, 0.475), 6, 60 * 2.7 / 3.3, 2.7 / 3.3, 0.83),
    "bd9420f": Limits(
        6, (0.02, 0.5), (9, 35), (1.7, 2.1), 26.4, 60 * 2.88 / 3.12, 2.88 / 3.12, 0.9
    ),
    "bd6592muv": Limits(6, (0.01, 0.04), (2.7, 22), (0.4, 0.6), 13, 42.6, 0, 0.925, True),
    "bd81a24": Limits(4, (0.02, 0.12), (4.5, 35), (0.9, 1.1), math.inf, 40 * 1.9 / 2.1),
    "bd6142amuv": Limits(8, (0.01, 0.03), (4.2, 27), (0.64, 0.96), 5.75, 41.16, 0, 0.91, True, 1.5),
}


@dataclass(frozen=True)
class Figures:
    strings: int
    series: int
    vf: float
    vf_spread: float
    current: float
    vin: float
    vin_min: float
    vin_max: float


def draw_panel(chip: str, seed: int) -> Figures:
    """From all over the chip's range, and now and then from beyond it."""
    limits, chance = LIMITS[chip], random.Random(f"{chip} {seed}")

    def spread(least: float, most: float) -> float:
        return float(f"{math.exp(chance.uniform(math.log(least), math.log(most))):.3g}")

    vin = spread(0.95 * limits.supply_v[0], 1.05 * limits.supply_v[1])
    vf = round(chance.uniform(2.8, 3.5), 2)
    fewest = max(1, round(vin / vf)) if limits.max_duty else 1
    most = int(1.05 * limits.output_v / (vf - 2.4 * limits.knee_share))
    sag = chance.choice((0, 0.05, 0.1, 0.25))
    return Figures(
        strings=chance.randint(1, limits.channels + (chance.random() < 0.1)),
        series=chance.randint(min(fewest, most), min(most, 28)),
        vf=vf,
        vf_spread=chance.choice((0.02, 0.05, 0.05, 0.1, 0.1, 0.2)),
        current=spread(
            0.95 * limits.current_a[0], chance.choice((1, 1, 2.5)) * limits.current_a[1]
        ),
        vin=vin,
        vin_min=round(vin * (1 - sag), 3),
        vin_max=round(vin * (1 + sag), 3),
    )


def broken_limits(chip: str, panel: Figures) -> list[str]:
    limits, series = LIMITS[chip], panel.series
    lowest_v = series * (panel.vf - panel.vf_spread) + limits.pin_v[0]
    highest_v = series * (panel.vf + panel.vf_spread) + limits.pin_v[1]
    knee_v = 2.4 if panel.vf >= 3 else 0.75 * panel.vf
    joined = math.ceil(panel.current / limits.current_a[1] - 1e-9)
    in_range = limits.supply_v[0] <= panel.vin_min and panel.vin_max <= limits.supply_v[1]
    input_a = highest_v * panel.current * panel.strings / (0.88 * panel.vin_min)
    spread_v = 2 * series * panel.vf_spread if panel.strings > 1 else 0
    is_broken = {
        "channels": panel.strings * joined > limits.channels,
        "current": panel.current < limits.current_a[0],
        "supply": not in_range and not limits.has_own_supply,
        "step down": limits.max_duty and panel.vin_max >= lowest_v,
        "duty": limits.max_duty and 1 - panel.vin_min / highest_v > limits.max_duty,
        "output": highest_v > limits.output_v + series * knee_v * limits.knee_share,
        "switch current": input_a >= limits.switch_a,
        "spread": limits.pin_v[1] + spread_v > limits.short_v,
        "heat": chip == "bd81a24" and _bd81a24_loss_w(panel, highest_v) > (150 - 25) / 25.1,
    }
    return [name for name, answer in is_broken.items() if answer]


def _bd81a24_loss_w(panel: Figures, vout: float) -> float:
    """The datasheet's formula at its coolest: boost, leaving out the switching losses."""
    coil_a = 1.05 * panel.current * panel.strings * vout / (0.8 * panel.vin_min)
    switch_a = coil_a * max(1 - panel.vin_min / vout, 0)
    spread_v = panel.series * panel.vf_spread * (panel.strings - 1)
    return 0.01 * panel.vin_min + (panel.strings + spread_v) * panel.current + 0.8 * switch_a**2


def run_problem(simulation: Simulation, report: Report) -> str | None:
    """What went wrong in the harsh world, if anything."""
    assert report.behaviour
    floor = 1 / report.behaviour.dimming_ratio
    full_span = 1 - FULL_TOLERANCE, 1 + FULL_TOLERANCE
    floor_span = floor * FLOOR_SPAN[0], floor * FLOOR_SPAN[1]
    for command, (least, most) in (
        (f"on {LOWEST_LEVEL}", floor_span),
        ("set 100", full_span),
        (f"set {LOWEST_LEVEL}", floor_span),
    ):
        simulation.command(command)
        for _ in range(300):
            simulation.wait(100)
            if simulation.status()["state"] in ("on", "locked"):
                break
        simulation.wait(800)
        status, light = simulation.status(), simulation.hardware.light
        rules = {violation.rule for violation in simulation.hardware.violations}
        is_healthy = (status["state"], status["faults"]) == ("on", "none") and not rules
        if not is_healthy or not least <= light <= most:
            return (
                f"after {command}: state={status['state']} faults={status['faults']} "
                f"light={light:.3g} (floor {floor:.3g}) broken rules={sorted(rules)} "
                f"at {simulation.hardware.temperature_c:.0f} °C, "
                f"margin to the trip {simulation.hardware.overvoltage_margin_v:.2f} V"
            )
    return None


@dataclass(frozen=True)
class Outcome:
    kind: str  # one of KINDS
    detail: str
    design_s: float


def try_panel(chip: str, seed: int) -> Outcome:
    panel, start_s = draw_panel(chip, seed), time.process_time()
    try:
        report = design_board(find_chip(chip), read_panel(asdict(panel))).report
    except BacklitError as refusal:
        design_s, reasons = time.process_time() - start_s, broken_limits(chip, panel)
        if reasons:
            return Outcome("refused", ", ".join(reasons), design_s)
        return Outcome("FAILED", f"no true reason for: {refusal}", design_s)
    design_s = time.process_time() - start_s
    warnings = " ".join(sorted({finding.check for finding in report.findings}))
    simulation = Simulation(report.board, seed, harsh=True)
    problem = " ".join(map(str, report.errors)) or run_problem(simulation, report)
    if not problem:
        return Outcome("lit", warnings, design_s)
    is_at_trip = simulation.hardware.overvoltage_margin_v < AT_TRIP_V
    is_foretold = (is_at_trip and "ovp-" in warnings) or (
        "led-short" in problem and "vf-spread" in warnings
    )
    kind = "warned" if is_foretold else "FAILED"
    return Outcome(kind, f"{problem}; warnings: {warnings or 'none'}", design_s)


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--panels", type=int, default=350)
    parser.add_argument("--first-seed", type=int, default=9000)
    arguments = parser.parse_args()

    counts: Counter[tuple[str, str]] = Counter()
    slowest_s, chips = 0.0, list(LIMITS)
    for seed in range(arguments.first_seed, arguments.first_seed + arguments.panels):
        chip = chips[seed % len(chips)]
        outcome = try_panel(chip, seed)
        counts[chip, outcome.kind] += 1
        slowest_s = max(slowest_s, outcome.design_s)
        if outcome.kind in ("warned", "FAILED"):
            print(
                f"{outcome.kind}: {chip} seed {seed}: {draw_panel(chip, seed)}\n  {outcome.detail}",
                flush=True,
            )
    for chip in chips:
        print(f"{chip:12}", *(f"{counts[chip, k]:4} {k}" for k in KINDS))
    print(f"slowest design: {slowest_s:.2f} s of CPU (target {MOST_SECONDS:g} s)")
    return int(any(kind == "FAILED" for _, kind in counts) or slowest_s > MOST_SECONDS)


if __name__ == "__main__":
    sys.exit(main())
