"""A tap on every string, on VOUT and on the supply, each scaled to the ADC."""

from ...chips import Chip
from ...circuit.choices import Choice
from ...circuit.formulas import parallel
from ...circuit.standard import Rounding, standard_part
from ...schema.model import Tap
from ...schema.quantities import show
from ..behaviour import dimming_ratio
from ..checks.taps import floating_pin_v, highest_node_v
from .draft import Draft

_FIRST_ADDRESS, _INPUTS = 0x48, 4
_HEADROOM = 1.1  # over a node's highest voltage, for the resistors' tolerance and overshoot
_LED_TOPS = (1e6, 2.2e6, 4.7e6)  # the lower, the truer the reading; the higher, the less it leaks
_LEAK_MARGIN = 2  # an LED's knee may be far lower than the checks take it
_LED_FILTER_S, _RAIL_FILTER_S = 20e-3, 2e-3
_MOST_LED_BOTTOM, _MOST_RAIL_BOTTOM = 220e3, 47e3
_VOUT_TOP, _VIN_TOP = 1e6, 220e3


def choose_taps(draft: Draft) -> None:
    chip, supply = draft.datasheet_chip, draft.board.supply
    output_v = highest_node_v(chip, "vout")
    # A supply above the chip's range must still be on the scale.
    supply_v = max(supply.vin_max, chip.supply_v[1] if chip.supply_v else 0)
    led = (_led_top(chip), _MOST_LED_BOTTOM, output_v, _LED_FILTER_S)
    nodes = {f"led{number}": led for number in range(1, draft.board.leds.strings + 1)}
    nodes["vout"] = (_VOUT_TOP, _MOST_RAIL_BOTTOM, output_v, _RAIL_FILTER_S)
    nodes["vin"] = (_VIN_TOP, _MOST_RAIL_BOTTOM, supply_v, _RAIL_FILTER_S)
    if ohms := chip.usual.regulator_tap_ohms:
        nodes["reg"] = (ohms, ohms, chip.regulator_v, _RAIL_FILTER_S)

    for index, (node, (top, most_bottom, node_v, filter_s)) in enumerate(nodes.items()):
        gain = max(_HEADROOM * node_v / draft.board.adc.vdd, 1 + top / most_bottom)
        bottom = _standard("bottom", top / (gain - 1), "down")
        farads = _standard("filter", filter_s / parallel(top, bottom), "nearest", "E6")
        address, channel = divmod(index, _INPUTS)
        tap = Tap(_FIRST_ADDRESS + address, channel, top, bottom, farads)
        why = (
            f"for {show(node_v, 'V')}; filters over {show(parallel(top, bottom) * farads, 's', 2)}"
        )
        draft.take([Choice(f"taps.{node}", tap, why)])


def _led_top(chip: Chip) -> float:
    dimmest_a = chip.board.leds.current / dimming_ratio(chip.board)
    needed = _LEAK_MARGIN * floating_pin_v(chip) / dimmest_a
    return next((top for top in _LED_TOPS if top >= needed), _LED_TOPS[-1])


def _standard(name: str, ideal: float, rounding: Rounding, series: str = "") -> float:
    part = standard_part(f"taps.{name}", ideal, rounding, series)
    return part.value if part else ideal
