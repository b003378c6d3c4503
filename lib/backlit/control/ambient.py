"""`taps.ambient`: a light sensor, whose `points` turn its volts into the level for `auto`."""

from backlit.control.reading import Reading
from backlit.control.table import Table
from backlit.supervision.wishes import hundredths
from backlit.units import AMBIENT, UNKNOWN

TYPE_CHECKING = False
if TYPE_CHECKING:
    from backlit.ports.interface import Board
    from backlit.sensing.taps import Taps
    from backlit.supervision.wishes import Wishes

_FADE_MS = 1000  # slow, so that a passing shadow hardly shows


class Ambient:
    def __init__(self, board: "Board", taps: "Taps", wishes: "Wishes") -> None:
        sensor = board["sensors"]["ambient"]
        self._reading = Reading(taps, AMBIENT, sensor, 16, 25)
        self._levels = Table(
            [(round(volts * 1000), hundredths(level)) for volts, level in sensor["points"]]
        )
        self._wishes = wishes

    def tick(self, _: int) -> bool:
        reading = self._reading
        if reading.update() and reading.mv != UNKNOWN:
            self._wishes.note_ambient(self._levels.look_up(reading.mv), _FADE_MS)
        return True
