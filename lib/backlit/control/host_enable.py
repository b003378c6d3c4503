"""`control.enable`: high asks for light, and low forbids it."""

from backlit.supervision.wishes import KEPT_LEVEL

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Callable

    from backlit.supervision.wishes import Wishes


class HostEnable:
    def __init__(self, read: "Callable[[], int]", wishes: "Wishes") -> None:
        self._read = read
        self._wishes = wishes
        self._is_high = 0
        wishes.allow(False)

    def poll(self) -> None:
        is_high = self._read()
        # A second look, so that a spike of a few microseconds costs no restart.
        if is_high == self._is_high or is_high != self._read():
            return
        self._is_high = is_high
        wishes = self._wishes
        if is_high:
            wishes.switch_on(KEPT_LEVEL, wishes.default_fade_ms, b"enable")
        else:
            wishes.switch_off(0, b"enable")
        wishes.allow(bool(is_high))
