"""Which PWM frequencies a chip can be changed to, and how. Loaded only when one is asked for."""

TYPE_CHECKING = False
if TYPE_CHECKING:
    from backlit.chips.base import Chip
    from backlit.ports.interface import Board

_SLOWEST_COUNTER_HZ = 100e6
_ROUNDING = 1.02  # of the timer, on the period and on both pulses
# An RP2's timer makes a gap under this longer, by up to so much. It shortens any other.
_SHORT_GAP_US = 4000
_GROWTH_US = 1500


def to_make(board: "Board", chip: "Chip", hz: int) -> int:
    """What to ask the timer for. Raises ValueError if the chip cannot run at `hz`."""
    least_hz, most_hz = chip.pwm_hz
    # The timer's rounding must not take the top of the range over it.
    made_hz = min(hz, int(most_hz - 1 - most_hz * hz / _SLOWEST_COUNTER_HZ))
    if hz == round(board["dimming"]["frequency"]):
        return hz if hz > most_hz else made_hz
    if not least_hz <= hz <= most_hz:
        raise ValueError("PWM on the %s is %d to %d Hz" % (chip.name, least_hz, most_hz))
    limit_hz = 1 / ((chip.shortest_high_s + chip.shortest_low_s) * _ROUNDING)
    if hz > limit_hz:
        raise ValueError("the %s's shortest pulses fit only up to %d Hz" % (chip.name, limit_hz))
    return made_hz


def prepare(chip: "Chip") -> None:
    """Load what the change needs, as running out of memory half way would leave the timer wrong."""
    __import__("backlit.light.planning")
    if chip.count_s:
        __import__("backlit.light.converter")


def may_change_lit(board: "Board", chip: "Chip", gap_us: int) -> bool:
    """The timer holds PWM low for a while as it changes. Can the running chip stand that?"""
    if not chip.longest_low_s:
        return True
    if board["mcu"]["type"] == "generic":
        return False
    return gap_us >= _SHORT_GAP_US or gap_us + _GROWTH_US < chip.longest_low_s * 1e6
