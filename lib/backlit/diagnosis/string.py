"""One tapped string: reads its signs, and matches them to the chip's table."""

from backlit.chips import looks

TYPE_CHECKING = False
if TYPE_CHECKING:
    from backlit.diagnosis.limits import Limits
    from backlit.diagnosis.zone import Zone
    from backlit.sensing.tap import Tap

    # A condition, its signs, and how many milliseconds they must last.
    Row = tuple[int, int, int]

NO_NEWS = -1
GLITCH = -2  # it failed too briefly to be named
NEWLY_FLAGGED = 1 << 20  # beside the table's signs: the LED fault pin is low, for no known cause
_TAIL_MV = 600  # a pin nears zero ever more slowly as VOUT falls under its string's knee
_LONGEST_MS = 30_000  # timers stop here
_GRACE_MS = 48  # a look that flickers for less keeps most of its time


class String:
    def __init__(self, tap: "Tap", mean_mv: "list[int]", limits: "Limits", drop_ms: int) -> None:
        self.tap = tap
        self.pin_mv = 0
        self.past_16 = 0  # 16 times its slow mean, as if it had stayed whole
        self.excess_mv = 0  # over what it would read if it were whole
        self.history = looks.UNTRIED
        self.evidence = 0  # the signs that decided its condition
        self._is_voting = False
        self._mean_mv = mean_mv
        self._limits = limits
        self._drop_ms = drop_ms
        self.begin(looks.WHOLE)

    def begin(self, listed: int) -> None:
        """A start frees every string, so each is judged anew."""
        self.condition = looks.WHOLE
        self.signs = 0
        self.is_suspect = False
        self.held_ms = 0
        self.history = self.history & looks.UNTRIED | looks.NEVER_LIT
        if listed and listed != looks.SHORTED:
            self.history |= looks.SANK
        self._is_plain = False  # whole, with nothing left to prove
        self._look = self._failed_ms = self._peak_mv = 0

    def read_pin(self) -> None:
        self.pin_mv = self._mean_mv[self.tap.index]
        self._is_voting = False

    def vote(self, zone: "Zone") -> None:
        self._is_voting = zone.cast(self.pin_mv, self.past_16 >> 4, self.tap.noise_32 >> 5)

    def is_trusted(self) -> bool:
        """A pin that has failed or sunk is no yardstick, until it has been seen whole again."""
        return not (self.condition or self.history & looks.SANK)

    def read_signs(self, zone: "Zone", vout_mv: int, board_signs: int) -> None:
        limits = self._limits
        pin_mv = self.pin_mv
        has_past = zone.has_past and not zone.is_starved
        self.excess_mv = excess_mv = pin_mv - (self.past_16 >> 4) - zone.step_mv if has_past else 0
        margin_mv = limits.step_mv + zone.noise_mv
        signs = 0
        if pin_mv < zone.sunk_mv:
            if self.history & looks.SANK or self._is_surely_zero(zone, board_signs):
                signs = looks.ZERO | looks.SANK
        elif excess_mv > margin_mv + zone.doubt_mv:
            signs = looks.HIGH | looks.ASKEW
        elif self._stands_clear(zone, vout_mv, pin_mv - margin_mv):
            signs = looks.HIGH | looks.ASKEW
            self.excess_mv = pin_mv - zone.level_mv
            if has_past:  # its past was no whole string's
                self.past_16 = zone.level_mv - zone.step_mv << 4
        elif pin_mv + margin_mv < zone.level_mv - zone.spread_mv:
            signs = looks.ASKEW
        elif abs(excess_mv) < margin_mv and not zone.is_starved:
            signs = looks.LEVEL
        if excess_mv < -margin_mv - zone.doubt_mv:
            signs |= looks.ASKEW | looks.SANK
        if limits.is_pulled_up(pin_mv):
            signs |= looks.PULLED_UP
            # A pin that has just been flagged is a second sign, so that a smaller step will do.
            small_mv = (limits.step_mv >> 2) + zone.jitter_mv + zone.doubt_mv
            if board_signs & NEWLY_FLAGGED and abs(excess_mv) > small_mv:
                signs |= looks.ASKEW
        if signs & looks.HIGH and board_signs & looks.FLAGGED and self._has_doubtful_twin(zone):
            signs = 0
        self.signs = signs if pin_mv >= 0 else 0
        self.history |= self.signs & looks.SANK

    def _is_surely_zero(self, zone: "Zone", board_signs: int) -> bool:
        """Is there proof that VOUT reaches this string, so that a whole one's pin would be up?"""
        pin_mv = self.pin_mv + (zone.noise_mv >> 2)
        if zone.is_starved:
            return not zone.voters and board_signs & looks.HELD > 0 and 4 * pin_mv < zone.sunk_mv
        # The slowest filter still gives more than a third of the fastest one's reading.
        whole_mv = zone.level_mv - zone.spread_mv
        if zone.has_past and zone.duty < 128:  # nearer 100%, the past says nothing of the knees
            whole_mv = max(whole_mv, self.pin_mv - self.excess_mv - zone.doubt_mv - _TAIL_MV)
        if 3 * pin_mv < whole_mv + zone.moving_mv:
            return True
        is_held_back = 0 < self._limits.pin_limit_mv * 3 >> 2 < zone.highest_mv
        is_regulating = zone.has_past and zone.level_mv > zone.lit_mv * 3 >> 2 and not is_held_back
        return is_regulating and 2 * pin_mv < zone.headroom_mv

    def _has_doubtful_twin(self, zone: "Zone") -> bool:
        """Is the only yardstick a pin that the chip may have pulled up?"""
        return zone.voters - self._is_voting == 1 and self._limits.is_pulled_up(zone.level_mv)

    def _stands_clear(self, zone: "Zone", vout_mv: int, pin_mv: int) -> bool:
        """Is the pin higher than any whole string's could be, whatever its past?"""
        limits = self._limits
        if zone.is_starved:
            return limits.pin_limit_mv > 0 and vout_mv >= 0 and pin_mv > limits.pin_limit_mv >> 1
        if zone.voters == self._is_voting:
            is_fed = vout_mv > limits.shorted_vout_mv
            return is_fed and vout_mv - pin_mv + zone.doubt_mv < limits.least_string_mv
        return pin_mv > zone.level_mv + zone.spread_mv

    def match(self, table: "list[Row]", zone: "Zone", board_signs: int, elapsed_ms: int) -> int:
        """Return the condition that the string is newly found in, or NO_NEWS."""
        signs = self.signs
        if self._is_plain and signs & ~looks.PULLED_UP == looks.LEVEL:
            if self.history & looks.UNSEEN and not zone.could_float(self.excess_mv):
                self.history &= ~looks.UNSEEN
            return NO_NEWS
        signs = self._recall(zone, elapsed_ms) | board_signs
        for condition, needed, least_ms in table:
            if signs & needed == needed:
                # A pin at zero, or a high one, keeps its time while the other signs come in.
                look = 0 if needed & looks.MENDED else needed & (looks.ZERO | looks.HIGH)
                if self._hold(look << 3 or condition, elapsed_ms) >= least_ms:
                    self.evidence = needed
                    return self._conclude(condition)
                self.is_suspect = condition not in (looks.WHOLE, self.condition)
                return NO_NEWS
        self.held_ms = max(0, self.held_ms - elapsed_ms)
        self.is_suspect = bool(signs & looks.ASKEW) and not self.condition
        return NO_NEWS

    def _recall(self, zone: "Zone", elapsed_ms: int) -> int:
        """The signs of this round, with those that take the string's past."""
        signs = self.signs
        excess_mv = self.excess_mv
        if signs & (looks.ZERO | looks.ASKEW):
            self._is_plain = False
            self._failed_ms = min(self._failed_ms + elapsed_ms, _LONGEST_MS)
            self._peak_mv = max(self._peak_mv, excess_mv)
        if self.pin_mv >= zone.sunk_mv and not zone.is_starved and zone.could_float(excess_mv):
            signs |= looks.FLOATING
        has_fallen = excess_mv < self._peak_mv - self._limits.step_mv - zone.noise_mv
        if self._failed_ms > self._drop_ms and (has_fallen or self.history & looks.SANK):
            signs |= looks.MENDED
        return signs | self.history

    def _hold(self, look: int, elapsed_ms: int) -> int:
        """For how long the string has looked like this."""
        if look != self._look and self.held_ms > elapsed_ms:
            self.held_ms = min(self.held_ms, _GRACE_MS) - 2 * elapsed_ms
            return 0
        if look != self._look:
            self._look = look
            self.held_ms = 0
        self.held_ms = min(max(self.held_ms, 0) + elapsed_ms, _LONGEST_MS)
        return self.held_ms

    def _conclude(self, condition: int) -> int:
        self.is_suspect = False
        if condition == looks.WHOLE:
            self._is_plain = not self.signs & looks.PULLED_UP or self.history & looks.WAS_LIT > 0
            is_news = self.condition or self.history & looks.NEVER_LIT
            has_failed = self._failed_ms > 0
            self._failed_ms = self._peak_mv = 0
            if self._is_plain:
                self.history = self.history & looks.UNSEEN | looks.WAS_LIT | looks.UNTRIED
            self.condition = condition
            return condition if is_news else GLITCH if has_failed else NO_NEWS
        # A pin that stays low keeps its first name: later changes of VOUT have other causes.
        is_low = condition != looks.SHORTED and condition != looks.DROPPED
        was_low = self.condition not in (looks.WHOLE, looks.SHORTED, looks.DROPPED)
        if condition == self.condition or (is_low and was_low):
            return NO_NEWS
        if is_low:
            self.history |= looks.SANK
        elif condition == looks.DROPPED:
            self.history &= ~looks.UNTRIED
        self.condition = condition
        return condition

    def note_dim(self) -> None:
        self.history |= looks.UNSEEN

    def learn(self, zone: "Zone", share: int) -> None:
        """Move the past towards the present. A failed string's follows its neighbours'."""
        if not zone.has_past:
            whole_mv = zone.level_mv if self.condition or self.pin_mv < 0 else self.pin_mv
            self.past_16 = whole_mv << 4
        elif self.pin_mv >= 0 and not (self.condition or self.signs & looks.ASKEW):
            self.past_16 += ((self.pin_mv << 4) - self.past_16) * share >> 8
        else:
            self.past_16 += zone.step_mv * share >> 4
