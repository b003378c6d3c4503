"""The words of each chip's table, which says how a string looks in each condition.

A row is a condition, the signs that must all be there, and the seconds that the chip itself
needs. The first row that fits is taken, once it has fitted for that long and for a least time of
the condition's own. `diagnosis.pin` reads the signs, and `diagnosis.string` matches them.
"""

from backlit import faults

WHOLE = 0
OPEN = faults.LED_OPEN
SHORTED = faults.LED_SHORT
GROUNDED = faults.LED_GROUND
OPEN_OR_GROUNDED = faults.LED_OPEN_OR_GROUND
DROPPED = 5  # whole, but switched off by the chip, so that only a restart lights it

# The string's pin:
LEVEL = 0x1  # moves with its neighbours
ASKEW = 0x2  # has left them, either way
HIGH = 0x4  # is above them by a good part of an LED's voltage
ZERO = 0x8  # is at 0 V, where a whole string's cannot be
PULLED_UP = 0x10  # is at the chip's `pull_up_v`
FLOATING = 0x20  # is where that of a whole string with no current would be
# The rest of the board:
HELD = 0x40  # VOUT has not fallen
DRAINED = 0x80  # VOUT has fallen by more than the loss of one string explains
FLAGGED = 0x100  # the chip's LED fault pin is low, or is not wired
STRAINED = 0x200  # the same for its pin for overvoltage and overcurrent
ALONE = 0x400  # no other string has failed
SINGLED_OUT = 0x20000  # the LED fault pin fell again after a restart, and just one pin is pulled up
# The string's past:
WAS_LIT = 0x800  # it was whole after this start
NEVER_LIT = 0x1000
SANK = 0x2000  # its pin has fallen away from its neighbours'
MENDED = 0x4000  # it failed for the chip's `drop_s` or longer, and that has passed
UNTRIED = 0x8000  # no restart has shown yet whether it is whole
UNSEEN = 0x10000  # not seen lit since the chip may have restarted under `start_analog_v`

# For a driver of which nothing more is known.
ANY_DRIVER = (
    (OPEN_OR_GROUNDED, ZERO, 0),
    (DROPPED, FLOATING | FLAGGED | MENDED, 0),
    (DROPPED, HIGH | FLOATING | FLAGGED | UNTRIED, 0),
    (SHORTED, HIGH, 0),
    (WHOLE, LEVEL, 0),
)
