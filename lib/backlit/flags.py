"""The chip's fault pins: debounced, and ignored while they mean nothing."""

from backlit import events
from backlit.chips.base import FLAG_LED

TYPE_CHECKING = False
if TYPE_CHECKING:
    from backlit.parts import Parts

_UNDEFINED_MS = 5  # after enable, until the chip's logic is up


class Flags:
    def __init__(self, parts: "Parts") -> None:
        self.pins = parts.pins.flags
        self.raised = 0  # what the low pins can mean, as FLAG_ bits; the explained ones too
        self.open_ms = 0  # for how long a pin has been low with no known cause
        self.unexplained = 0  # what those pins can mean
        self._reads = [read for _, _, read in reversed(self.pins)]  # so that the first is bit 0
        self._events = parts.events
        self._has_led_pin = any(meaning & FLAG_LED for _, meaning, _ in self.pins)
        self._start_ms = max(_UNDEFINED_MS, int(1000 * parts.chip.start_s))
        self._blind_ms = 0
        self._explained = 0
        self._low_pins = 0

    def begin(self) -> None:
        self._blind_ms = self._start_ms
        self.raised = self.unexplained = self.open_ms = self._explained = self._low_pins = 0

    def explain(self, meanings: int) -> None:
        """Pins that can mean this stay low until enable falls, and so say nothing more."""
        self._explained |= meanings
        self._low_pins = -1

    def led_flag(self) -> int:
        """1 if an LED fault is flagged, 0 if not, -1 if there is no telling."""
        if not self._has_led_pin or self._blind_ms > 0:
            return -1
        return 1 if self.raised & FLAG_LED else 0

    def poll(self, elapsed_ms: int) -> None:
        if self._blind_ms > 0:
            self._blind_ms -= elapsed_ms
            return
        low_pins = 0
        for read in self._reads:
            low_pins = low_pins << 1 | (not read())
        if low_pins != self._low_pins:
            self._note(low_pins)
        elif self.unexplained:
            self.open_ms += elapsed_ms

    def _note(self, low_pins: int) -> None:
        self.raised = self.unexplained = 0
        for index in range(len(self.pins)):
            meaning = self.pins[index][1]
            if low_pins >> index & 1:
                self.raised |= meaning
                if not meaning & self._explained:
                    self.unexplained |= meaning
                if not self._low_pins >> index & 1:
                    self._events.record(events.FLAG | index)
        self._low_pins = low_pins
        if not self.unexplained:
            self.open_ms = 0
