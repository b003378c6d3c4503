"""A switch to ground, without its bounce."""

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Callable

_STEADY_LOOKS = 3  # 10 ms apart


class Contact:
    def __init__(self, read: "Callable[[], int]") -> None:
        self.is_closed = not read()  # one that is held or stuck at boot is no press
        self._read = read
        self._looks = 0

    def was_pressed(self) -> bool:
        """Take a look. True once for each press."""
        if self.is_closed != self._read():
            self._looks = 0
            return False
        self._looks += 1
        if self._looks < _STEADY_LOOKS:
            return False
        self._looks = 0
        self.is_closed = not self.is_closed
        return self.is_closed
