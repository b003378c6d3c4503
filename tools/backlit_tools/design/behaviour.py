"""What the firmware will do on a board. The figures are the firmware's own."""

from dataclasses import dataclass

from ..boardfile import Board
from ..chips import CHIPS
from ..circuit.review import Review, Rule
from ..schema.quantities import show
from .firmware_figures import figures


@dataclass(frozen=True)
class Behaviour:
    dimming_ratio: float
    full_current_a: float
    floor_current_a: float
    zones: int
    start_full_s: float
    start_lowest_s: float
    start_light: float
    restart_s: float
    drain_s: float
    faults_seen: list[str]
    faults_unseen: list[str]
    smallest_short_leds: int | None
    losses: list[str]  # what each part that is left out costs

    def rows(self) -> list[tuple[str, str]]:
        currents = dict.fromkeys(show(a, "A") for a in (self.floor_current_a, self.full_current_a))
        leds = self.smallest_short_leds
        rows = [
            ("dimming ratio", f"{self.dimming_ratio}:1"),
            ("string current", " to ".join(currents)),
            ("zones", str(self.zones) if self.zones > 1 else ""),
            ("start-up at level 100", show(self.start_full_s, "s")),
            ("start-up at the lowest level", show(self.start_lowest_s, "s")),
            ("least light during start-up", show(self.start_light, "%")),
            ("drain at shutdown, at most", show(self.drain_s, "s") if self.drain_s else ""),
            ("wait before a restart, at most", show(self.restart_s, "s")),
            ("faults it can see", ", ".join(self.faults_seen) or "none"),
            ("faults it cannot see", ", ".join(self.faults_unseen) or "none"),
            ("smallest short it can see", f"{leds} LED{'s' * (leds > 1)}" if leds else "none"),
            *(("left out", loss) for loss in self.losses),
        ]
        return [(name, text) for name, text in rows if text]


def predict(review: Review) -> Behaviour | None:
    """None, and an error finding, if the firmware refuses the board."""
    try:
        found = figures(review.board.values())
    except (ValueError, ArithmeticError) as error:
        rule, problem = Rule("firmware", "Backlit: firmware"), f"The firmware refuses it: {error}."
        review.add(rule, "board", problem, "refused", "runs", "Mend that, and any other error")
        return None
    return Behaviour(
        dimming_ratio=found["ratio"],
        full_current_a=found["full_a"],
        floor_current_a=found["floor_a"],
        zones=found["zones"],
        start_full_s=found["start_full_s"],
        start_lowest_s=found["start_lowest_s"],
        start_light=found["start_light"],
        restart_s=found["restart_s"],
        drain_s=found["drain_s"],
        faults_seen=found["seen"],
        faults_unseen=found["unseen"],
        smallest_short_leds=found["smallest_short_leds"],
        losses=_losses(review.board, found["unwatched_strings"], "driver" in found["seen"]),
    )


def dimming_ratio(board: Board) -> float:
    """1 if the firmware refuses the board."""
    behaviour = predict(Review(board, {}))
    return behaviour.dimming_ratio if behaviour else 1


def _losses(board: Board, unwatched_strings: list[int], sees_a_stop: bool) -> list[str]:
    chip = CHIPS[board.chip]
    losses = [f"taps.led{n}: a fault of string {n} is not named" for n in unwatched_strings]
    costs = {
        "vout": "faults of the output are not named",
        "vin": "pins rise without waiting for the supply, and a dip is not noticed",
    }
    if not sees_a_stop:
        costs["vout"] = "an output short cannot be seen, and the status would still say on"
    if chip.regulator_pin:
        costs["reg"] = "a restart always waits for the worst case"
    losses += [f"taps.{node}: {cost}" for node, cost in costs.items() if node not in board.taps]
    unwired = [pin for pin in chip.fault_pins if pin not in board.pins]
    losses += [f"pins.{pin}: this flag of the chip's is not read" for pin in unwired]
    if chip.analog_pin and not board.dac:
        losses.append("dac: no analog dimming, so the dimming ratio is the PWM's alone")
    return losses
