"""How often a failed driver is started again, and after what pause."""

TYPE_CHECKING = False
if TYPE_CHECKING:
    from backlit.ports.interface import Board

_FIRST_PAUSE_MS = 250
_MOST_DOUBLINGS = 7
_HEALTHY_MS = 60_000


class Retries:
    def __init__(self, board: "Board") -> None:
        self.count = 0
        self.pause_ms = 0  # still to pass before the next start
        self._most = board["policy"]["retries"]
        self._healthy_ms = 0

    def take_one(self) -> bool:
        """False if none is left."""
        self._healthy_ms = 0
        if self.count >= self._most:
            return False
        self.pause_ms = _FIRST_PAUSE_MS << min(self.count, _MOST_DOUBLINGS)
        self.count += 1
        return True

    def pause(self, elapsed_ms: int) -> None:
        self.pause_ms -= elapsed_ms

    def count_healthy(self, elapsed_ms: int) -> None:
        self._healthy_ms += elapsed_ms
        if self._healthy_ms >= _HEALTHY_MS:
            self.count = 0

    def reset(self, count: int = 0) -> None:
        self.count = count
        self.pause_ms = 0
