"""`taps.ntc`: cuts the light back from `thermal.derate`, and puts it out at `thermal.off`."""

from backlit import faults
from backlit.control.ntc import Ntc
from backlit.control.reading import Reading
from backlit.control.table import Table
from backlit.units import NTC, UNKNOWN

TYPE_CHECKING = False
if TYPE_CHECKING:
    from backlit.ports.interface import Board
    from backlit.sensing.taps import Taps
    from backlit.supervision.wishes import Wishes

_HYSTERESIS_TENTHS = 50
_CONFIRM_MS = 300  # an NTC on its way to a short reads hot for a moment
_LEAST_GLIDE = 10  # in a turn

# What the NTC shows. With the last two, the temperature is not known.
_BOOTING, _BEARABLE, _HOT, _BROKEN, _UNREAD = range(5)


class Heat:
    def __init__(
        self, board: "Board", taps: "Taps", wishes: "Wishes", listed: "faults.Faults"
    ) -> None:
        self._reading = Reading(taps, NTC, board["sensors"]["ntc"], 64, 4)
        self._ntc = Ntc(board)
        self._wishes = wishes
        self._listed = listed
        derate_tenths = round(10 * board["thermal"]["derate"])
        self._off_tenths = round(10 * board["thermal"]["off"])
        # Just under `thermal.off` the panel can still be read, and makes little heat.
        self._least_limit = wishes.max_level // 5 or 1
        self._blind_limit = wishes.max_level // 2 or 1
        self._limits = Table(
            [(derate_tenths, wishes.max_level), (self._off_tenths, self._least_limit)]
        )
        self._state = _BOOTING
        self._shown = _UNREAD  # becomes the state if it lasts
        self._shown_ms = 0
        self._goal = wishes.limit

    def tick(self, elapsed_ms: int) -> bool:
        wishes = self._wishes
        if self._reading.update():
            self._judge(self._reading.mv)
        if self._shown != self._state:
            self._shown_ms += elapsed_ms
            if self._shown_ms >= _CONFIRM_MS:
                self._enter(self._shown)
        elif wishes.limit != self._goal:
            gap = self._goal - wishes.limit
            glide = _LEAST_GLIDE + (abs(gap) >> 5)
            wishes.set_limit(wishes.limit + max(-glide, min(gap, glide)))
        return True

    def _judge(self, mv: int) -> None:
        tenths = self._ntc.tenths_at(mv)
        self._wishes.note_temperature(tenths)
        if tenths is None:
            shown = _UNREAD if mv == UNKNOWN else _BROKEN
        elif tenths >= self._off_tenths - (_HYSTERESIS_TENTHS if self._state == _HOT else 0):
            shown, self._goal = _HOT, 0
        else:
            shown, self._goal = _BEARABLE, self._limits.look_up(tenths)
        if tenths is not None and self._state == _BOOTING:
            self._wishes.set_limit(self._goal)  # so that a hot panel does not flash up
        if shown != self._shown:
            self._shown, self._shown_ms = shown, 0
        if tenths is None and self._state >= _BROKEN:
            self._goal = self._goal_when_blind()

    def _enter(self, state: int) -> None:
        self._state = state
        self._listed.track(faults.HOT, state == _HOT)
        self._listed.track(faults.NTC, state == _BROKEN)
        if state >= _BROKEN:
            self._goal = self._goal_when_blind()
        if not (self._goal and self._wishes.limit):  # off at once, and back by the usual fade
            self._wishes.set_limit(self._goal)

    def _goal_when_blind(self) -> int:
        """Lit, but with no more light than when the temperature was last known."""
        return min(self._wishes.limit or self._least_limit, self._blind_limit)
