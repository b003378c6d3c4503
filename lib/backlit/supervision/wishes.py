"""What is wanted of the light. Every wish comes through here, and the latest one wins."""

TYPE_CHECKING = False
if TYPE_CHECKING:
    from backlit.ports.interface import Board
    from backlit.supervision.supervisor import Supervisor

KEPT_LEVEL = -1


def hundredths(level: float) -> int:
    """Only 0 is dark."""
    return max(1, round(level * 100)) if level else 0


class Wishes:
    def __init__(self, board: "Board", supervisor: "Supervisor", zone_count: int) -> None:
        self.is_on = False
        self.target = hundredths(board["policy"]["level"])
        self.levels = [self.target] * zone_count
        self.default_fade_ms = supervisor.default_fade_ms
        self._supervisor = supervisor

    def switch_on(self, level: int, fade_ms: int) -> None:
        self.is_on = True
        if level == KEPT_LEVEL:
            self._supervisor.want(True, self.levels, fade_ms)
        else:
            self.set_level(level, fade_ms)

    def switch_off(self, fade_ms: int) -> None:
        self.is_on = False
        self._supervisor.want(False, self.levels, fade_ms)

    def set_level(self, level: int, fade_ms: int) -> None:
        self.target = level
        for zone in range(len(self.levels)):
            self.levels[zone] = level
        if self.is_on:
            self._supervisor.want(True, self.levels, fade_ms)

    def set_zone(self, zone: int, level: int, fade_ms: int) -> None:
        self.levels[zone] = level
        if self.is_on:
            self._supervisor.want(True, self.levels, fade_ms, zone)
