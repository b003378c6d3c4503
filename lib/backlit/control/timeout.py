"""`control.timeout`: fades out when nobody has been heard from for that long."""

TYPE_CHECKING = False
if TYPE_CHECKING:
    from backlit.supervision.wishes import Wishes


class Timeout:
    def __init__(self, timeout_ms: int, wishes: "Wishes") -> None:
        self._timeout_ms = self._left_ms = timeout_ms
        self._wishes = wishes
        self._uses = wishes.uses

    def tick(self, elapsed_ms: int) -> None:
        wishes = self._wishes
        if wishes.uses != self._uses:
            self._uses = wishes.uses
            self._left_ms = self._timeout_ms
        elif wishes.is_on:
            self._left_ms -= elapsed_ms
            if self._left_ms <= 0:
                wishes.switch_off(wishes.default_fade_ms, b"timeout")
