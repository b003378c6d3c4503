"""What strings at one duty do together, and so how far one of them may stray.

A pin reads a mix, by duty, of its lit and its floating level. Neither is known in advance, so the
yardsticks are the middle pin, and the middle one of the steps that the pins have taken from their
own past. Whatever moves all strings alike drops out.
"""

TYPE_CHECKING = False
if TYPE_CHECKING:
    from backlit.diagnosis.limits import Limits
    from backlit.diagnosis.output import Output
    from backlit.diagnosis.string import String

_ABSTAINS = 1 << 28
_SAME_DUTY_16 = 32  # under 1%


class Zone:
    """Duties and currents are in 256ths."""

    def __init__(self, limits: "Limits", string_count: int) -> None:
        self.duty = 0
        self.voters = 0  # pins that count as yardsticks
        self.level_mv = 0  # the middle pin
        self.lowest_mv = self.highest_mv = 0
        self.step_mv = 0  # the middle step
        self.is_starved = False  # VOUT reaches too few strings to judge the others by
        self.has_past = False

        self.headroom_mv = 0  # the least that a lit pin regulates to
        self.lit_mv = 0  # the least that a regulating string's tap reads
        self.sunk_mv = 0  # under this, a pin is no yardstick
        self.jitter_mv = 0  # the mean noise of a sample
        self.noise_mv = 0  # how far noise and PWM ripple can move a filtered reading
        self.moving_mv = 0  # how far the filters' unlike lags can part two moving pins
        self.doubt_mv = 0  # how much further a whole pin's step can be from the middle one
        self.spread_mv = 0  # how far a whole pin can be from the middle one

        self._limits = limits
        self._pins = [0] * string_count
        self._steps = [0] * string_count
        self._slow_duty_16 = 0  # it falls as slowly as the taps rise
        self._past_duty_16 = 0
        self._lagging_mv = 0
        self._current = 0

    def follow(self, duty: int, current: int, lag_share: int) -> None:
        self.duty = duty
        self._current = current
        slow_16 = self._slow_duty_16
        self._slow_duty_16 = slow_16 = max(duty << 4, slow_16 - (slow_16 * lag_share >> 8) - 1)
        limits = self._limits
        self.headroom_mv = max(limits.headroom_mv, limits.full_headroom_mv * current >> 8)
        self.lit_mv = self.headroom_mv + (limits.least_swing_at(current) * (4096 - slow_16) >> 12)
        self.sunk_mv = self.lit_mv * 7 >> 4

    def is_like(self, other: "Zone") -> bool:
        return (
            self.duty == other.duty
            and abs(self._past_duty_16 - other._past_duty_16) < _SAME_DUTY_16
        )

    def vote(
        self, strings: "list[String]", output: "Output", lag_share: int, period_us: int
    ) -> None:
        pins = self._pins
        steps = self._steps
        voters = sunk = noise_32 = 0
        for string in strings:
            pin_mv = string.read_pin()
            if string.condition or pin_mv < 0:
                continue
            if pin_mv < self.sunk_mv:
                sunk += 1
                continue
            pins[voters] = pin_mv
            steps[voters] = pin_mv - (string.past_16 >> 4)
            noise_32 = max(noise_32, string.tap.noise_32)
            voters += 1
        self.voters = voters
        self.jitter_mv = noise_32 >> 5
        # A chip that holds VOUT back for a shorted string leaves only that one's pin up.
        is_tie = sunk == voters and self._limits.pin_limit_mv > 0
        self.is_starved = not voters or ((sunk > voters or is_tie) and not output.is_up())
        self._find_middle()
        self._lagging_mv += (self.level_mv - self._lagging_mv) * lag_share >> 8
        self._find_margins(noise_32, period_us, output)

    def _find_middle(self) -> None:
        pins = self._pins
        steps = self._steps
        voters = self.voters
        for spare in range(voters, len(pins)):
            pins[spare] = steps[spare] = _ABSTAINS
        pins.sort()
        steps.sort()
        self.highest_mv = pins[voters - 1] if voters else 0
        if self.is_starved:
            self.level_mv = self.lowest_mv = self.step_mv = 0
            return
        self.lowest_mv = pins[0]
        # A short lifts a pin, so of two in the middle take the lower, unless only that one moved.
        self.level_mv = pins[voters - 1 >> 1]
        self.step_mv = steps[voters - 1 >> 1]
        is_upper_still = abs(steps[voters >> 1]) < self._limits.step_mv >> 1
        is_steady = abs((self.duty << 4) - self._past_duty_16) < _SAME_DUTY_16
        if is_steady and is_upper_still and self.step_mv < -self._limits.step_mv:
            self.step_mv = steps[voters >> 1]

    def _find_margins(self, noise_32: int, period_us: int, output: "Output") -> None:
        limits = self._limits
        duty = self.duty
        # Ripple that beats slowly with the scan is not filtered out, and passes for a step.
        ripple_mv = (
            (self.level_mv * duty >> 8) * (period_us >> 4) // (limits.least_lag_us + 16 >> 4)
        )
        ripple_mv = min(ripple_mv, limits.most_swing_mv * min(duty, 256 - duty, 64) >> 6)
        self.noise_mv = max(noise_32 >> 4, ripple_mv * 3 >> 2)
        # The taps' filters differ, which shows while the pins move; so do their dividers, which
        # shows in a step; and so do the strings' knees, which shows when the duty changes.
        self.moving_mv = moving_mv = abs(self.level_mv - self._lagging_mv) >> 1
        duty_change_16 = abs((duty << 4) - self._past_duty_16)
        knees_mv = limits.knee_spread_mv * duty_change_16 >> 12
        self.doubt_mv = moving_mv + (abs(self.step_mv) >> 3) + knees_mv
        if self.voters == 1 and output.has_past():
            # With no neighbour, hold the pin against VOUT. Only its string lies between them, and
            # that changes with temperature, duty and current, and if the chip stops.
            unlit_mv = min(max(self.step_mv, 0), limits.most_swing_mv * duty >> 8)
            self.step_mv = output.step_mv
            self.doubt_mv += limits.drift_mv + unlit_mv + output.current_step_mv
            self.doubt_mv += limits.most_swing_mv * duty_change_16 >> 12
        is_floating = self.level_mv > 2 * self.lit_mv + limits.lit_spread_mv
        knees_mv = limits.knee_spread_mv * (256 if is_floating else 256 - duty) >> 8
        self.spread_mv = limits.lit_spread_mv + knees_mv + self.level_mv // 12 + moving_mv

    def could_float(self, excess_mv: int) -> bool:
        """Would a whole string with no current stand this far above its lit neighbours?

        That is the swing times the duty. Their own level shows the swing, except near 100%.
        """
        limits = self._limits
        duty = self.duty
        slack_mv = self.noise_mv + self.doubt_mv
        least_mv = limits.least_swing_at(self._current) * duty >> 8
        most_mv = limits.most_swing_at(self._current) * duty >> 8
        if duty < 256:
            unlit_mv = self.level_mv - self.headroom_mv
            least_unlit_mv = unlit_mv - self.headroom_mv - limits.lit_spread_mv - slack_mv
            least_mv = max(least_mv, min(least_unlit_mv * duty // (256 - duty), most_mv))
            most_mv = min(most_mv, (unlit_mv + slack_mv) * duty // (256 - duty))
        slack_mv += (limits.step_mv >> 1) + (limits.knee_spread_mv * duty >> 9)
        return least_mv - slack_mv <= excess_mv <= most_mv + slack_mv

    def learn(self, share: int) -> None:
        self.has_past = True
        self._past_duty_16 += ((self.duty << 4) - self._past_duty_16) * share + 128 >> 8

    def forget(self) -> None:
        self.has_past = False
