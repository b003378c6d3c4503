"""`control.up` and `control.down`: a key that steps the level, and repeats while it is held."""

from backlit.control.contact import Contact

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Callable

    from backlit.supervision.wishes import Wishes

_STEP = 500
_FIRST_REPEAT_MS = 400
_REPEAT_MS = 100  # also each step's fade, so that a held key gives one smooth ramp


class Key:
    def __init__(self, read: "Callable[[], int]", wishes: "Wishes", is_up: bool) -> None:
        self._contact = Contact(read)
        self._wishes = wishes
        self._step = _STEP if is_up else -_STEP
        self._source = b"up" if is_up else b"down"
        self._repeat_in_ms = 0  # 0 while it does not repeat

    def tick(self, elapsed_ms: int) -> bool:
        if self._contact.was_pressed():
            self._repeat_in_ms = _FIRST_REPEAT_MS
        elif not (self._repeat_in_ms and self._contact.is_closed):
            return False
        elif elapsed_ms < self._repeat_in_ms:
            self._repeat_in_ms -= elapsed_ms
            return False
        else:
            self._repeat_in_ms = _REPEAT_MS
        if not self._wishes.nudge(self._step, _REPEAT_MS, self._source):
            self._repeat_in_ms = 0  # at the end of the range, so a stuck key has had its say
        return True
