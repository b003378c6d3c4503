"""What strings at one duty do together, and so how far one of them may stray.

A pin reads a mix, by duty, of its lit and its floating level. Neither is known in advance, so the
yardsticks are the middle pin, and the middle one of the steps that the pins have taken from their
own past. Whatever moves all strings alike drops out.
"""

from backlit.chips.looks import DRAINED
from backlit.diagnosis.limits import CLEAR_OF_OFFSET_MV, least_swing_share, most_swing_share

TYPE_CHECKING = False
if TYPE_CHECKING:
    from backlit.diagnosis.limits import Limits
    from backlit.diagnosis.vout import Vout

_ABSTAINS = 1 << 28
_SAME_DUTY_16 = 32  # under 1%
_SWING_MARGIN = 282  # in 256ths: for the dividers, and for what temperature does to a swing


class Zone:
    """Duties, currents and shares are in 256ths."""

    def __init__(
        self,
        limits: "Limits",
        vout: "Vout",
        string_count: int,
        dim_current: int,
        all_zones: "list[Zone]",
    ) -> None:
        self.vout = vout
        self.duty = 0
        self.may_drop_unseen = False  # a restart of the chip's own could lose a string unnoticed
        self.has_past = False
        self.voters = 0  # pins that count as yardsticks
        self.sunk = 0  # pins under `sunk_mv`; those at zero are no yardsticks
        self.is_held_back = False  # a pin may be at the limit to which the chip holds it
        self.is_fed = False  # the middle pin shows regulation
        self.is_starved = False  # VOUT reaches too few strings to judge the others by
        self.level_mv = self.lowest_mv = self.highest_mv = 0  # the first is the middle pin
        self.step_mv = 0  # the middle step
        self.trend_mv = 0  # its slow mean: the step that comes of a steady drift
        self.duty_step_mv = 0  # how much of a step the change of duty can explain

        self.headroom_mv = 0  # the least that a lit pin regulates to
        self.lit_mv = 0  # the least that a regulating string's tap reads
        self.sunk_mv = 0  # under this, a pin's string is not lit
        self.jitter_mv = 0  # the mean noise of one sample
        self.noise_mv = 0  # how far noise and PWM ripple can move a filtered reading
        self.margin_mv = 0  # with that, the least step that counts
        self.moving_mv = 0  # how far the filters' unlike lags can part two moving pins
        self.doubt_mv = 0  # with that, how far a whole pin's step can be from the middle one
        self.spread_mv = 0  # how far a whole pin can be from the middle one
        self.least_level_mv = self.most_level_mv = 0  # a pin between these needs no closer look

        self._limits = limits
        self._dim_current = dim_current
        self._all_zones = all_zones
        self._pins = [0] * string_count
        self._steps = [0] * string_count
        self._slow_duty_16 = 0  # it falls as slowly as the taps rise
        self._past_duty_16 = 0
        self._zeros = 0
        self._duty_change_16 = 0  # from the past
        self._unlit_16 = 0  # the greatest such change since then that a stop would explain
        self._lagging_mv = self._past_moving_mv = 0
        self._least_swing_mv = 0  # at the present current
        self._most_swing_mv = limits.most_swing_mv  # at full current; dim light shows it better

    def open_vote(self, duty: int, lag_share: int) -> None:
        limits = self._limits
        current = self.vout.current
        self.duty = duty
        self.voters = self.sunk = self._zeros = self.jitter_mv = self.highest_mv = 0
        lag_16 = max(0, self._slow_duty_16 - (duty << 4))
        self._slow_duty_16 = slow_16 = (duty << 4) + (lag_16 * (256 - lag_share) >> 8)
        self.headroom_mv = max(limits.headroom_mv, limits.full_headroom_mv * current >> 8)
        self._least_swing_mv = limits.least_swing_mv * least_swing_share(current) >> 8
        self.lit_mv = self.headroom_mv + (self._least_swing_mv * (4096 - slow_16) >> 12)
        self.sunk_mv = self.lit_mv * 7 >> 4

    def is_like(self, other: "Zone") -> bool:
        is_past_alike = abs(self._past_duty_16 - other._past_duty_16) < _SAME_DUTY_16
        return self.duty == other.duty and is_past_alike

    def cast(self, pin_mv: int, past_mv: int, jitter_mv: int, may_vote: bool) -> bool:
        """Offer a pin as a yardstick, and say whether it is taken."""
        if pin_mv > self.highest_mv:
            self.highest_mv = pin_mv
        if not may_vote:
            return False
        if jitter_mv > self.jitter_mv:
            self.jitter_mv = jitter_mv
        if pin_mv < self.sunk_mv:
            self.sunk += pin_mv >= 0
            if pin_mv < CLEAR_OF_OFFSET_MV:
                self._zeros += pin_mv >= 0
                return False
        voters = self.voters
        self._pins[voters] = pin_mv
        self._steps[voters] = pin_mv - past_mv
        self.voters = voters + 1
        return True

    def count_votes(self, lag_share: int) -> None:
        pins = self._pins
        voters = self.voters
        for spare in range(voters, len(pins)):
            pins[spare] = self._steps[spare] = _ABSTAINS
        pins.sort()
        self._steps.sort()
        past_16 = self._past_duty_16
        self._duty_change_16 = max(abs((self.duty << 4) - past_16), self._slow_duty_16 - past_16)
        self.duty_step_mv = self._limits.most_swing_mv * self._duty_change_16 >> 12
        # A chip that holds VOUT back for a shorted string leaves only that one's pin up.
        self.is_held_back = 0 < self._limits.pin_limit_mv * 3 >> 2 < self.highest_mv
        is_half_sunk = 2 * self.sunk >= voters + self._zeros
        is_outvoted = self._zeros > voters or (self.is_held_back and is_half_sunk)
        self.is_starved = not voters or (is_outvoted and not self.vout.is_up())
        if self.is_starved:
            self.level_mv = self.lowest_mv = self.step_mv = 0
        else:
            self.lowest_mv = pins[0]
            # Of two in the middle take the lower, as a short lifts a pin; unless that one has
            # fallen away from VOUT, as an open string's does.
            middle = voters - 1 >> 1
            least_mv = self.vout.step_mv - self._string_change_mv() - self._limits.step_mv
            has_sunk = pins[middle] < self.sunk_mv and 2 * self.sunk <= voters + self._zeros
            if has_sunk or (self.has_past and self._steps[middle] < least_mv):
                middle = voters >> 1
            self.level_mv = pins[middle]
            self.step_mv = self._steps[middle]
        self.is_fed = self.level_mv > self.lit_mv * 3 >> 2
        self._lagging_mv += (self.level_mv - self._lagging_mv) * lag_share >> 8

    def _string_change_mv(self) -> int:
        """How far the duty and the current can have moved the mean voltage across a string."""
        return self.vout.current_step_mv + self.duty_step_mv

    def find_margins(self, ripple_share: int) -> None:
        limits = self._limits
        duty = self.duty
        level_mv = self.level_mv
        ripple_mv = (max(level_mv, self._lagging_mv) * duty >> 8) * ripple_share >> 8
        ripple_mv = min(ripple_mv, limits.most_swing_mv * min(duty, 256 - duty, 64) >> 6)
        self.noise_mv = max(2 * self.jitter_mv, ripple_mv)
        self.margin_mv = limits.step_mv + self.noise_mv
        self.moving_mv = abs(level_mv - self._lagging_mv) >> 1
        # The dividers differ, which shows in a step. So do the strings' swings, which shows when
        # the duty or the current changes.
        change_16 = self._duty_change_16 + (self.vout.current_change << 3)
        unlit_mv = self.step_mv - self.vout.step_mv - self._string_change_mv()
        if self.vout.has_past:  # without it, a draining VOUT soon hides the stop: keep the peak
            self._unlit_16 = 0
        if unlit_mv > 0:  # the chip may have stopped, which is as if the duty had fallen
            unlit_16 = min((unlit_mv << 12) // (limits.least_swing_mv + 1), duty << 4)
            self._unlit_16 = max(self._unlit_16, unlit_16)
        change_16 += self._unlit_16
        swings_mv = limits.swing_spread_mv * min(change_16, 4096) >> 12
        moved_mv = max(self.moving_mv, self._past_moving_mv)
        # Both ends of that spread at once are a bound in themselves, and need but half the margin.
        swings_mv = max(0, swings_mv - (limits.step_mv >> 1))
        self.doubt_mv = moved_mv + abs(self.step_mv) // 12 + swings_mv

        is_floating = level_mv > 2 * self.lit_mv + limits.lit_spread_mv
        lit_share = 0 if is_floating else duty * least_swing_share(self.vout.current) >> 8
        knees_mv = limits.knee_spread_mv * (256 - lit_share) >> 8
        self.spread_mv = self.moving_mv + level_mv // 12 + knees_mv + limits.lit_spread_mv
        self.least_level_mv = max(self.sunk_mv, level_mv - self.spread_mv)
        has_yardstick = self.has_past and self.voters > 1 and not self.is_starved
        self.most_level_mv = level_mv + self.spread_mv if has_yardstick else 0
        # Such a restart moves all pins at once, unless lit and unlit ones read alike.
        self.may_drop_unseen = self.vout.current < self._dim_current and (
            2 * abs(self.step_mv) > self.margin_mv or self.could_float(0)
        )

    def string_doubt_mv(self) -> int:
        """How far the voltage across a whole string can have moved, if the chip stopped too."""
        limits = self._limits
        common_mv = limits.most_swing_mv * self.duty >> 8
        if self.vout.signs != DRAINED:  # a stop then shows as a rise of the pin
            common_mv = min(max(self.step_mv, 0), common_mv)
        common_mv += limits.drift_mv
        for other in self._all_zones:  # they feel the same temperature, and a stop by their duty
            if other is not self and other.voters and other.has_past and other.is_fed:
                seen_mv = abs(other.step_mv - self.vout.step_mv) + other.duty_step_mv
                seen_mv = seen_mv * max(self.duty, other.duty + 1) // (other.duty + 1)
                common_mv = min(common_mv, 2 * seen_mv)
        lags_mv = max(2 * self.moving_mv, self._past_moving_mv)  # VOUT's tap is the quicker
        return common_mv + self._string_change_mv() + lags_mv

    def is_clear_of_zero(self) -> bool:
        """Is the middle pin surely not one at zero, which an offset lifts?"""
        return self.is_fed or self.level_mv > CLEAR_OF_OFFSET_MV or self.vout.is_steady()

    def least_floating_mv(self) -> int:
        """What the pin of a whole string with no current reads at the least."""
        swing_mv = self._least_swing_mv - (self._limits.swing_spread_mv >> 1) - self.noise_mv
        return _ABSTAINS if self.is_starved else max(self.sunk_mv, swing_mv)

    def could_float(self, excess_mv: int) -> bool:
        """Would a whole string with no current stand this far above its lit neighbours?

        That is the swing times the duty. Their own level limits the swing, except near 100%.
        """
        limits = self._limits
        duty = self.duty
        slack_mv = self.noise_mv + self.doubt_mv
        least_mv = (self._least_swing_mv - (limits.swing_spread_mv >> 2)) * duty >> 8
        most_mv = (self._most_swing_mv * most_swing_share(self.vout.current) >> 8) * duty >> 8
        if duty < 256:
            unlit_mv = self.level_mv - self.headroom_mv
            most_mv = min(most_mv, (unlit_mv + slack_mv) * duty // (256 - duty))
        slack_mv += (limits.step_mv >> 1) + (limits.knee_spread_mv * duty >> 10)
        return least_mv - slack_mv <= excess_mv <= most_mv + slack_mv

    def shows_lit(self, excess_mv: int) -> bool:
        """The same in reverse, which also takes taps that have followed most of the duty."""
        return self._duty_change_16 < self.duty << 3 and not self.could_float(excess_mv)

    def learn(self, share: int) -> None:
        if self.is_fed and self._slow_duty_16 < 2048:
            swing_mv = (self.level_mv << 12) // (4096 - self._slow_duty_16)
            swing_mv = (swing_mv * _SWING_MARGIN) // least_swing_share(self.vout.current)
            swing_mv = min(swing_mv, self._limits.most_swing_mv)
            self._most_swing_mv += (swing_mv - self._most_swing_mv) * share >> 8
        self.trend_mv += (self.step_mv - self.trend_mv) * share >> 8 if self.has_past else 0
        share = share if self.has_past else 256
        self.has_past = True
        self._unlit_16 = self._unlit_16 * (256 - share) >> 8
        self._past_moving_mv += (self.moving_mv - self._past_moving_mv) * share >> 8
        self._past_duty_16 += ((self.duty << 4) - self._past_duty_16) * share + 128 >> 8

    def rest(self, is_for_long: bool) -> None:
        """In the dark the pins may sink to zero, and then move all the way back."""
        self._lagging_mv = 0
        self.has_past = self.has_past and not is_for_long
