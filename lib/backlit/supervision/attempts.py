"""How often the driver is started again, and after what pause."""

TYPE_CHECKING = False
if TYPE_CHECKING:
    from backlit.ports.interface import Board

_FIRST_PAUSE_MS = 250
_LONGEST_RETRY_PAUSE_MS = 32_000
_LONGEST_TRIAL_PAUSE_MS = 3_600_000
_MOST_RELIGHTS = 3
_MINUTE_MS = 60_000
_NO_LIMIT = 1 << 29


class Attempts:
    """A count that healthy running resets, and a pause that doubles with each attempt."""

    def __init__(
        self, most: int, first_pause_ms: int, longest_pause_ms: int, forgive_ms: int
    ) -> None:
        self._most = most
        self._first_pause_ms = first_pause_ms
        self._longest_pause_ms = max(first_pause_ms, longest_pause_ms)
        self._forgive_ms = forgive_ms
        self.reset()

    def reset(self, count: int = 0) -> None:
        self.count = count
        self.pause_ms = 0  # still to pass
        self.healthy_ms = 0

    def take_one(self) -> bool:
        """Begin the next pause. False if no attempt is left."""
        self.healthy_ms = 0
        if self.count >= self._most:
            return False
        self.pause_ms = self._first_pause_ms
        for _ in range(min(self.count, 16)):
            self.pause_ms = min(2 * self.pause_ms, self._longest_pause_ms)
        self.count += 1
        return True

    def pause(self, elapsed_ms: int) -> bool:
        """Let time pass, and say whether the pause is over."""
        if self.pause_ms > 0:
            self.pause_ms -= elapsed_ms
        return self.pause_ms <= 0

    def count_healthy(self, elapsed_ms: int) -> None:
        if self.count:
            self.healthy_ms += elapsed_ms
            if self.healthy_ms >= self._forgive_ms:
                self.reset()


def retries(board: "Board") -> Attempts:
    """For a driver that has stopped. When they run out, it is locked out."""
    return Attempts(
        board["policy"]["retries"], _FIRST_PAUSE_MS, _LONGEST_RETRY_PAUSE_MS, _MINUTE_MS
    )


def relights() -> Attempts:
    """For a string that the chip has switched off. When they run out, the rest stay lit."""
    return Attempts(_MOST_RELIGHTS, _FIRST_PAUSE_MS, _LONGEST_RETRY_PAUSE_MS, 10 * _MINUTE_MS)


def trials(board: "Board") -> Attempts:
    """For a lock-out, if `policy.recover` asks."""
    recover_ms = int(1000 * (board["policy"].get("recover") or 0))
    return Attempts(recover_ms and _NO_LIMIT, recover_ms, _LONGEST_TRIAL_PAUSE_MS, 10 * _MINUTE_MS)
