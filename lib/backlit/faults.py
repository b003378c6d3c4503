"""Fault names, and which of them are listed now."""

from backlit.events import FAULT, RECOVERY, Events
from backlit.units import UNKNOWN

# These numbers are stored in flash: add to the end, and never reorder.
LED_OPEN = 1
LED_SHORT = 2
LED_GROUND = 3
LED_OPEN_OR_GROUND = 4
VOUT_SHORT = 5
OVERVOLTAGE = 6
OVERCURRENT_OR_THERMAL = 7
NO_START = 8
DRIVER = 9
SUPPLY_LOW = 10
SUPPLY_HIGH = 11
DAC = 12
ADC = 13
I2C = 14
HOT = 15
NTC = 16
NAMES = (
    b"none led-open led-short led-ground led-open-or-ground vout-short overvoltage "
    b"overcurrent-or-thermal no-start driver supply-low supply-high dac adc i2c hot ntc"
).split()

# The faults from the supply's on end by themselves; the others stay until forgotten.
_PASSING = -1 << SUPPLY_LOW


def make_reason(fault: int, string: int = 0) -> int:
    """A fault and its string, from 1 or 0 for none, as one small integer. Stored in flash too."""
    return string << 5 | fault


def fault_of(reason: int) -> int:
    return reason & 31


def string_of(reason: int) -> int:
    return reason >> 5


class Faults:
    def __init__(self, string_count: int, events: Events) -> None:
        self.strings = bytearray(string_count)  # each string's fault, or 0
        self.others = 0  # a bit for each fault number
        self.first_cause = 0  # the oldest listed fault of the whole driver
        self._events = events

    def add(self, fault: int, string: int = 0, healthy_mv: int = UNKNOWN, signs: int = 0) -> None:
        """List a fault, of string 1 or higher or of none, and log it with its evidence."""
        if string:
            self.strings[string - 1] = fault
        else:
            self.others |= 1 << fault
            if fault < SUPPLY_LOW and not self.first_cause:
                self.first_cause = fault
        event = FAULT | make_reason(fault, string)
        self._events.announce(event)
        self._events.record_evidence(event, string, healthy_mv, signs)

    def add_cause(self, fault: int) -> int:
        """List a fault of the whole driver, and return the first that is listed.

        What a retry then meets is listed only if it says more.
        """
        if not self.first_cause or (fault != NO_START and fault != DRIVER):
            self.add(fault)
        return self.first_cause

    def mend_string(self, string: int) -> None:
        if self.strings[string - 1]:
            self._tell_gone(make_reason(self.strings[string - 1], string))
            self.strings[string - 1] = 0

    def _tell_gone(self, reason: int) -> None:
        self._events.announce(RECOVERY | reason)
        self._events.record(RECOVERY | reason)

    def restore(self, reason: int) -> None:
        """List the fault of a lock-out from before this boot, when the board may have differed."""
        if 0 < string_of(reason) <= len(self.strings):
            self.strings[string_of(reason) - 1] = fault_of(reason)
        elif VOUT_SHORT <= reason < SUPPLY_LOW:
            self.others |= 1 << reason
            self.first_cause = reason

    def track(self, fault: int, is_present: bool) -> None:
        """Keep a passing fault listed for just as long as it is present."""
        if is_present == bool(self.others & 1 << fault):
            return
        if is_present:
            self.add(fault)
        else:
            self.others &= ~(1 << fault)
            self._tell_gone(fault)

    def has_lasting(self) -> bool:
        return bool(self.others & ~_PASSING or max(self.strings))

    def forget_driver(self) -> None:
        self.others &= _PASSING
        self.first_cause = 0

    def forget(self) -> None:
        self.forget_driver()
        for index in range(len(self.strings)):
            self.strings[index] = 0

    def names(self) -> "list[str]":
        found = [
            "%s:%d" % (NAMES[fault].decode(), index + 1)
            for index, fault in enumerate(self.strings)
            if fault
        ]
        return found + [name.decode() for bit, name in enumerate(NAMES) if self.others >> bit & 1]
