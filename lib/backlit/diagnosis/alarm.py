"""A fault pin that no string explains. The chip protects itself, so that stops nothing."""

from backlit import faults
from backlit.chips.base import FLAG_LED, FLAG_POWER

TYPE_CHECKING = False
if TYPE_CHECKING:
    from backlit.diagnosis.output import Output
    from backlit.diagnosis.panel import Panel
    from backlit.sensing.flags import Flags

_HUNT_MS = 500  # for a chip to find its unused pins
_BLIND_PATIENCE_MS = 30  # longer than a dip of the supply makes the pin wander
_PATIENCE_MS = 250  # with taps that may yet explain it
_LONGEST_DOUBT_MS = 900  # with taps that have begun to


class Alarm:
    def __init__(
        self, flags: "Flags", panel: "Panel", output: "Output", hunts_unused: bool
    ) -> None:
        self.has_asked = False  # for a restart, since the last clean run
        self._flags = flags
        self._panel = panel
        self._output = output
        self._hunts_unused = hunts_unused

    def is_due(self, started_ms: int, slowdown: int) -> bool:
        """Have the taps had their time to explain it?"""
        if self._hunts_unused and started_ms < _HUNT_MS:
            self._flags.explain(FLAG_POWER)
            return False
        if self._panel.has_suspect or self._panel.pulled_up or self._output.has_doubt:
            patience_ms = _LONGEST_DOUBT_MS
        else:
            patience_ms = _PATIENCE_MS if self._panel.is_seen else _BLIND_PATIENCE_MS
        return self._flags.open_ms >= slowdown * patience_ms

    def name(self, vout_mv: int) -> int:
        """The fault to list, or 0 the first time that the taps show light in spite of it."""
        panel = self._panel
        if panel.is_regulating and not (self.has_asked or panel.has_odd or panel.pulled_up):
            return 0
        if not self._flags.unexplained & FLAG_POWER or vout_mv < 0:
            return faults.DRIVER
        if self._output.was_at_limit:
            return faults.OVERVOLTAGE
        # A string that is not seen lit might be what overloads the converter.
        is_vague = panel.is_partly_seen or not panel.are_all_up
        if is_vague or self._flags.is_led_pin_unexplained():
            return faults.DRIVER
        return faults.OVERCURRENT_OR_THERMAL

    def acknowledge(self) -> bool:
        """Say whether a string, or the whole chip, may be latched off until a restart."""
        may_be_latched = self._flags.unexplained & FLAG_LED > 0
        self.has_asked = self.has_asked or may_be_latched
        self._flags.explain(self._flags.unexplained)
        return may_be_latched

    def forgive(self) -> None:
        self.has_asked = False
