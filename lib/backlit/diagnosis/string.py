"""One tapped string: matches its signs to the chip's table, and waits until they have lasted."""

from backlit.chips import looks
from backlit.diagnosis.pin import NEWLY_FLAGGED, Pin

TYPE_CHECKING = False
if TYPE_CHECKING:
    from backlit.chips.base import Chip
    from backlit.diagnosis.zone import Zone

    # A condition, its signs, and how many milliseconds they must last.
    Table = list[tuple[int, int, int]]

NO_NEWS = -1
GLITCH = -2  # it failed too briefly to be named

_CONFIRM_MS = 24  # more than one round
_STEADY_MS = 200  # a contact that has held this long is taken for mended
_GRACE_MS = 48  # a look that flickers for less keeps most of its time
_KNEE_PER_SWING = 5  # at the most
_LONGEST_MS = 30_000  # timers stop here


def timed_table(chip: "Chip", lag_ms: int) -> "Table":
    """The chip's table, with the time that the taps need added to the chip's own."""
    table = []
    for condition, signs, chip_s in chip.looks:
        if condition == looks.WHOLE or signs & looks.MENDED:
            taps_ms = _STEADY_MS
        elif condition == looks.DROPPED:
            taps_ms = 2 * lag_ms  # a shorted string's pin passes through the floating level
        else:
            taps_ms = _CONFIRM_MS if signs & looks.ZERO else lag_ms
        table.append((condition, signs, int(1000 * chip_s) + taps_ms))
    return table


def is_low(condition: int) -> bool:
    return condition != looks.WHOLE and condition != looks.SHORTED and condition != looks.DROPPED


class String:
    def __init__(self, pin: Pin, table: "Table", drop_ms: int) -> None:
        self.pin = pin
        self.index = pin.tap.index
        self.history = looks.UNTRIED  # the signs that tell of its past
        self.evidence = 0  # the signs that decided its condition
        self._table = table
        self._drop_ms = drop_ms
        self.begin(looks.WHOLE)

    def begin(self, listed: int) -> None:
        """A start frees every string, so each is judged anew."""
        self.condition = looks.WHOLE
        self.signs = 0  # of its pin, in this round
        self.is_suspect = False
        self.held_ms = 0
        self.history = self.history & looks.UNTRIED | looks.NEVER_LIT
        if is_low(listed):
            self.history |= looks.SANK
        self.has_failed = listed > 0  # in this run or the last, and not been seen whole since
        self.is_yardstick = not listed  # for its neighbours
        self._risen_ms = 0
        self.is_plain = False  # whole, with nothing left to prove
        self._was_low = False
        self._look = self._failed_ms = self._peak_mv = self._peak_level_mv = 0

    def judge(self, zone: "Zone", board_signs: int, elapsed_ms: int) -> int:
        """Return the condition that the string is newly found in, GLITCH or NO_NEWS.

        With no time passed, only note the signs.
        """
        pin = self.pin
        if self.is_plain and not board_signs & NEWLY_FLAGGED and pin.is_level(zone):
            self.signs = looks.LEVEL
            if zone.may_drop_unseen:
                self.history |= looks.UNSEEN
            elif self.history & looks.UNSEEN and zone.shows_lit(pin.excess_mv):
                self.history &= ~looks.UNSEEN
            return NO_NEWS
        self.signs = pin.signs(zone, board_signs | self.history)
        self.history |= self.signs & looks.SANK
        news = NO_NEWS
        if elapsed_ms:
            news = self._match(self._recall(zone, elapsed_ms) | board_signs, elapsed_ms)
        if news > looks.WHOLE and self.signs & looks.HIGH:
            pin.keep_excess(zone)
        self.is_yardstick = self._has_recovered(zone, elapsed_ms) and not self.has_failed
        return news

    def _has_recovered(self, zone: "Zone", elapsed_ms: int) -> bool:
        """A pin that sank may be an open string's, until it has stayed up without the pull-up."""
        is_up = self.pin.mv >= zone.sunk_mv and not self.signs & looks.PULLED_UP
        if not self.history & looks.SANK:
            self._risen_ms = 0
            return True
        self._risen_ms = min(self._risen_ms + elapsed_ms, _STEADY_MS) if is_up else 0
        return self._risen_ms == _STEADY_MS

    def _recall(self, zone: "Zone", elapsed_ms: int) -> int:
        """The signs of this round, with those that take the string's past."""
        signs = self.signs | self.history
        excess_mv = self.pin.excess_mv
        if signs & (looks.ZERO | looks.ASKEW):
            self.is_plain = False
            self._failed_ms = min(self._failed_ms + elapsed_ms, _LONGEST_MS)
            has_sunk = self.signs & looks.SANK and signs & looks.WAS_LIT
            self._was_low = self._was_low or bool(has_sunk or signs & looks.ZERO)
        elif zone.may_drop_unseen and not self.condition:
            self.history |= looks.UNSEEN
        if not self._failed_ms:
            return signs
        if self.pin.mv >= zone.least_floating_mv() and zone.could_float(excess_mv):
            signs |= looks.FLOATING
        if self._failed_ms > self._drop_ms and (self._has_fallen(zone) or self._was_low):
            signs |= looks.MENDED
        return signs

    def _has_fallen(self, zone: "Zone") -> bool:
        """Has a shorted string's pin come down, by more than a change of duty explains?"""
        excess_mv = self.pin.excess_mv
        if excess_mv > self._peak_mv:
            self._peak_mv = excess_mv
            self._peak_level_mv = zone.level_mv
        # Dimmer, an unlit pin is less far above lit ones. Brighter, a leak counts for less.
        rise_mv = zone.level_mv - self._peak_level_mv
        least_mv = self._peak_mv - zone.margin_mv - max(rise_mv, -_KNEE_PER_SWING * rise_mv)
        if self.signs & looks.LEVEL:  # even if it was too brief to be named
            return self.condition > 0 or self.history & looks.WAS_LIT > 0
        return self.condition > 0 and excess_mv < least_mv

    def _match(self, signs: int, elapsed_ms: int) -> int:
        for condition, needed, least_ms in self._table:
            if signs & needed == needed:
                # A pin at zero, or a high one, keeps its time while the other signs come in.
                look = 0 if needed & looks.MENDED else needed & (looks.ZERO | looks.HIGH)
                if self._hold(look << 3 or condition, elapsed_ms) < least_ms:
                    self.is_suspect = looks.WHOLE != condition != self.condition
                    return NO_NEWS
                self.is_suspect = False
                self.evidence = needed
                return self._find_whole() if condition == looks.WHOLE else self._find(condition)
        self.is_suspect = signs & looks.ASKEW > 0 and not self.condition
        was_whole = self.is_suspect and not self._look  # and must now prove that anew
        self.held_ms = 0 if was_whole else max(0, self.held_ms - elapsed_ms)
        return NO_NEWS

    def _hold(self, look: int, elapsed_ms: int) -> int:
        """For how long the string has looked like this."""
        if look != self._look:
            if self.held_ms > elapsed_ms:
                self.held_ms = max(0, min(self.held_ms, _GRACE_MS) - 2 * elapsed_ms)
                return 0
            self._look = look
            self.held_ms = 0
        self.held_ms = min(self.held_ms + elapsed_ms, _LONGEST_MS)
        return self.held_ms

    def _find_whole(self) -> int:
        if self.condition or self.history & looks.NEVER_LIT:
            news = looks.WHOLE
        else:
            news = GLITCH if self._failed_ms else NO_NEWS
        self.condition = looks.WHOLE
        self.has_failed = self._was_low = False
        self._failed_ms = self._peak_mv = 0
        # At the pull-up's voltage from the start, it may be whole, and it may not.
        if not self.signs & looks.PULLED_UP or self.history & looks.WAS_LIT:
            self.is_plain = True
            self.history = self.history & looks.UNSEEN | looks.WAS_LIT | looks.UNTRIED
        return news

    def _find(self, condition: int) -> int:
        # A pin that stays low keeps its first name: later changes of VOUT have other causes.
        if condition == self.condition or (is_low(condition) and is_low(self.condition)):
            return NO_NEWS
        if is_low(condition):
            self.history |= looks.SANK
            self._was_low = True
        else:
            self.history &= ~(looks.UNTRIED if condition == looks.DROPPED else looks.UNSEEN)
        self.condition = condition
        self.has_failed = True
        return condition
