"""The chip's fault pins: debounced, and ignored while they mean nothing."""

from backlit import events
from backlit.chips.base import FLAG_LED

TYPE_CHECKING = False
if TYPE_CHECKING:
    from backlit.chips.base import Chip
    from backlit.ports.interface import Board, Port

_UNDEFINED_MS = 5  # after enable, until the chip's logic is up


class Flags:
    def __init__(self, board: "Board", chip: "Chip", port: "Port", log: "events.Events") -> None:
        wired = [pin for pin in chip.fault_pins if pin[0] in board["pins"]]
        self.names = [name.encode() for name, _ in wired]
        self.raised = 0  # what the low pins can mean, as FLAG_ bits; the explained ones too
        self.open_ms = 0  # for how long a pin has been low with no known cause
        self.unexplained = 0  # what those pins can mean
        self._reads = [port.input(board["pins"][name]) for name, _ in reversed(wired)]
        self._meanings = [meaning for _, meaning in wired]
        self._events = log
        self._wired = sum(self._meanings)
        self._start_ms = max(_UNDEFINED_MS, int(1000 * chip.start_s))
        self._is_enabled = False
        self._blind_ms = 0
        self._explained = 0
        self._low_pins = 0

    def begin(self) -> None:
        self._is_enabled = True
        self._blind_ms = self._start_ms
        self.raised = self.unexplained = self.open_ms = self._explained = self._low_pins = 0

    def end(self) -> None:
        self._is_enabled = False

    def explain(self, meanings: int) -> None:
        """Pins that can mean this stay low until enable falls, and so say nothing more."""
        self._explained |= meanings
        self._low_pins = -1

    def shows(self, meaning: int) -> int:
        """1 if a pin that can mean this is low, 0 if not, -1 if there is no telling."""
        if not self._wired & meaning or self._blind_ms > 0:
            return -1
        return 1 if self.raised & meaning else 0

    def is_led_pin_unexplained(self) -> bool:
        """Is it low, where it is a pin of its own?"""
        return len(self._meanings) > 1 and self.unexplained & FLAG_LED > 0

    def read_low(self) -> int:
        """A bit for each pin that is low now, in the order of `names`."""
        low_pins = 0
        for read in self._reads:
            low_pins = low_pins << 1 | (not read())
        return low_pins

    def poll(self, elapsed_ms: int) -> None:
        if not self._is_enabled:
            return
        if self._blind_ms > 0:
            self._blind_ms -= elapsed_ms
            return
        low_pins = self.read_low()
        if low_pins != self._low_pins:
            self._note(low_pins)
        elif self.unexplained:
            self.open_ms += elapsed_ms

    def _note(self, low_pins: int) -> None:
        self.raised = self.unexplained = 0
        for index in range(len(self._meanings)):
            meaning = self._meanings[index]
            if low_pins >> index & 1:
                self.raised |= meaning
                if not meaning & self._explained:
                    self.unexplained |= meaning
                if not self._low_pins >> index & 1:
                    self._events.record(events.FLAG | index)
        self._low_pins = low_pins
        if not self.unexplained:
            self.open_ms = 0
