"""`control.encoder`: a rotary encoder with one whole cycle of its two contacts to a click.

Bounce needs no filter: it moves a quarter of a cycle forward and back, and counts for nothing.
"""

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Callable

    from backlit.supervision.wishes import Wishes

_STEP = 200
_FADE_MS = 100
# The quarter of the cycle for each pair of levels. Both are high at rest, and on the way up the
# first contact closes first.
_QUARTERS = b"\2\1\3\0"


class Encoder:
    def __init__(
        self, read_first: "Callable[[], int]", read_second: "Callable[[], int]", wishes: "Wishes"
    ) -> None:
        self._read_first = read_first
        self._read_second = read_second
        self._wishes = wishes
        self._quarter = _QUARTERS[read_first() << 1 | read_second()]
        self._turned = 0  # quarters since the last click
        self._direction = 1

    def is_at_click(self) -> bool:
        return not self._quarter

    def poll(self) -> None:
        quarter = _QUARTERS[self._read_first() << 1 | self._read_second()]
        if quarter == self._quarter:
            return
        moved = quarter - self._quarter & 3
        self._quarter = quarter
        if moved == 2:  # too fast to see each quarter: it is still going the same way
            self._turned += 2 * self._direction
        else:
            self._turned += 2 - moved
            if abs(self._turned) > 1:
                self._direction = 1 if self._turned > 0 else -1
        if abs(self._turned) >= 4:
            click = 1 if self._turned > 0 else -1
            self._turned -= 4 * click
            self._wishes.nudge(click * _STEP, _FADE_MS, b"encoder")
        if not quarter:
            self._turned = 0  # in step with the clicks, wherever it stood at boot
