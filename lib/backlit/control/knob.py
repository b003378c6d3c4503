"""`taps.knob`: a potentiometer across the ADC's supply, whose position is the level."""

from backlit.control.reading import Reading, supply_mv
from backlit.units import FULL_LEVEL, KNOB, UNKNOWN

TYPE_CHECKING = False
if TYPE_CHECKING:
    from backlit.ports.interface import Board
    from backlit.sensing.taps import Taps
    from backlit.supervision.wishes import Wishes

_SOURCE = b"knob"
_FADE_MS = 100
_END = 250  # this near an end counts as the end, whatever the supply's and the ADC's errors


class Knob:
    def __init__(self, board: "Board", taps: "Taps", wishes: "Wishes") -> None:
        self._reading = Reading(taps, KNOB, board["sensors"]["knob"], 16, 25)
        self._full_mv = supply_mv(board, "knob")
        self._wishes = wishes
        self._level = UNKNOWN

    def tick(self, _: int) -> bool:
        is_new = self._reading.update() and self._reading.mv != UNKNOWN
        if is_new:
            self._follow()
        return is_new

    def _follow(self) -> None:
        reading, wishes = self._reading, self._wishes
        position = reading.mv * FULL_LEVEL // self._full_mv
        level = 0 if position < _END else FULL_LEVEL if position > FULL_LEVEL - _END else position
        level, before = max(level, wishes.min_level), self._level
        self._level = level
        if before != UNKNOWN:
            # A reading that is only more exact must not take the light back from another source.
            if level != before and (reading.has_moved or wishes.source == _SOURCE):
                wishes.set_level(level, _FADE_MS, _SOURCE)
                wishes.note_use()
        elif position < _END or wishes.is_auto:
            wishes.offer_level(level, _SOURCE)
        else:
            wishes.set_level(level, _FADE_MS, _SOURCE)
