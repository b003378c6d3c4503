"""`control.fault`: an open-drain pin that is low while a fault is listed."""

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Callable

    from backlit.faults import Faults


class HostFault:
    def __init__(self, write: "Callable[[int], object]", listed: "Faults") -> None:
        self._write = write
        self._listed = listed
        self._is_well = True

    def tick(self, _: int) -> None:
        is_well = not (self._listed.others or max(self._listed.strings))
        if is_well != self._is_well:
            self._is_well = is_well
            self._write(is_well)
