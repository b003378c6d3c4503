"""One string's pin: holds its reading against its neighbours' and its own past, and gives signs."""

from backlit.chips import looks
from backlit.diagnosis.limits import CLEAR_OF_OFFSET_MV
from backlit.diagnosis.vout import SINKING_MV

TYPE_CHECKING = False
if TYPE_CHECKING:
    from backlit.diagnosis.limits import Limits
    from backlit.diagnosis.zone import Zone
    from backlit.sensing.tap import Tap

NEWLY_FLAGGED = 1 << 20  # beside the table's signs: the LED fault pin is low, for no known cause
_TAIL_MV = 600  # a pin nears zero ever more slowly as VOUT falls under its string's knee


class Pin:
    def __init__(self, tap: "Tap", mean_mv: "list[int]", limits: "Limits") -> None:
        self.tap = tap
        self.mv = 0
        self.excess_mv = 0  # over what it would read if its string were whole
        self._mean_mv = mean_mv
        self._limits = limits
        self._past_16 = 0  # 16 times its slow mean, as if the string had stayed whole
        self._is_voting = False

    def read(self, zone: "Zone", may_vote: bool) -> None:
        tap = self.tap
        self.mv = mv = self._mean_mv[tap.index]
        self._is_voting = zone.cast(mv, self._past_16 >> 4, tap.noise_32 >> 5, may_vote)

    def is_level(self, zone: "Zone") -> bool:
        """The usual case, and quick to tell."""
        mv = self.mv
        self.excess_mv = excess_mv = mv - (self._past_16 >> 4) - zone.step_mv
        return zone.least_level_mv <= mv <= zone.most_level_mv and abs(excess_mv) < zone.margin_mv

    def signs(self, zone: "Zone", others: int) -> int:
        """`others` are the signs of the board, and of the string's past."""
        mv = self.mv
        if mv < 0:
            return 0
        self.excess_mv = mv - (self._past_16 >> 4) - zone.step_mv
        doubt_mv = zone.doubt_mv
        if zone.is_starved or not zone.has_past:
            self.excess_mv = 0
        elif zone.voters == self._is_voting and zone.vout.has_past and mv < zone.vout.mv:
            # With no neighbour, hold it against VOUT: only its string lies between them.
            self.excess_mv += zone.step_mv - zone.vout.step_mv
            doubt_mv = zone.string_doubt_mv()

        if mv >= zone.sunk_mv:
            signs = self._signs_when_up(zone, others, doubt_mv)
        elif self._stays_down(zone, others) or self._is_surely_zero(zone, others):
            signs = looks.ZERO | looks.SANK
        else:
            signs = 0
        if self.excess_mv < -zone.margin_mv - doubt_mv and self._falls_by_itself(zone):
            signs |= looks.ASKEW | looks.SANK
        if self._limits.is_pulled_up(mv):
            signs |= looks.PULLED_UP
            # A fault pin that has just fallen is a second sign, so that a smaller step will do.
            small_mv = (self._limits.step_mv >> 2) + zone.jitter_mv + doubt_mv
            if others & NEWLY_FLAGGED and abs(self.excess_mv) > small_mv:
                signs |= looks.ASKEW
        return signs

    def _signs_when_up(self, zone: "Zone", others: int, doubt_mv: int) -> int:
        neighbours = zone.voters - self._is_voting
        if neighbours == 1 and others & looks.FLAGGED and self._limits.is_pulled_up(zone.level_mv):
            # The only yardstick may be an open string's pin, so this one must have risen itself.
            has_risen = self.excess_mv + zone.step_mv > zone.margin_mv + zone.duty_step_mv
            if not (has_risen and zone.vout.is_steady()):
                return looks.LEVEL if abs(self.excess_mv) < zone.margin_mv else 0
        if neighbours == 1 and not zone.is_clear_of_zero():
            return 0
        # Another string's failure may have stopped the chip, and unlit pins differ more.
        is_running = others & looks.ALONE or zone.vout.is_steady()
        unlit_mv = 0 if is_running else self._limits.swing_spread_mv * zone.duty >> 8
        if self.excess_mv - unlit_mv > zone.margin_mv + doubt_mv and self.mv > CLEAR_OF_OFFSET_MV:
            return looks.HIGH | looks.ASKEW
        if self._stands_clear(zone, neighbours, unlit_mv):
            self.excess_mv = self.mv - zone.level_mv
            return looks.HIGH | looks.ASKEW
        if zone.is_starved:
            return 0
        if self.mv + zone.noise_mv < zone.level_mv - zone.spread_mv:
            return looks.ASKEW
        return looks.LEVEL if abs(self.excess_mv) < zone.margin_mv else 0

    def _stands_clear(self, zone: "Zone", neighbours: int, unlit_mv: int) -> bool:
        """Is it higher than any whole string's pin could be, whatever its past?"""
        limits = self._limits
        mv = self.mv - zone.noise_mv
        if neighbours and not zone.is_starved:
            return mv - unlit_mv > zone.level_mv + zone.spread_mv
        # Then only VOUT can tell: the string drops less than even an unlit one does,
        least_mv = limits.least_string_mv - zone.moving_mv
        if 0 < limits.pin_limit_mv >> 1 < mv:  # or than a lit one, if VOUT is held back for it
            least_mv += max(0, zone.vout.least_mv - least_mv) * zone.duty >> 8
        elif zone.is_starved:
            return False
        return limits.shorted_vout_mv < zone.vout.mv < mv + least_mv

    def _falls_by_itself(self, zone: "Zone") -> bool:
        """When VOUT collapses, the highest pin falls furthest, and the quickest filter first."""
        step_mv = self.excess_mv + min(zone.step_mv, 0)
        return 2 * step_mv <= zone.vout.step_mv and zone.is_clear_of_zero()

    def _stays_down(self, zone: "Zone", others: int) -> bool:
        """A pin that has sunk needs no new proof, unless its neighbours are hardly higher."""
        return others & looks.SANK > 0 and self.mv < max(CLEAR_OF_OFFSET_MV, zone.level_mv >> 1)

    def _is_surely_zero(self, zone: "Zone", others: int) -> bool:
        """Is there proof that VOUT reaches this string, so that a whole one's pin would be up?"""
        mv = self.mv + (zone.noise_mv >> 2)
        whole_mv = zone.level_mv - zone.spread_mv
        if zone.has_past and zone.duty < 128:  # nearer 100%, the past says nothing of the knees
            whole_mv = max(whole_mv, self.mv - self.excess_mv - zone.doubt_mv - _TAIL_MV)
        # While pins move, the slowest filter still gives over a third of the fastest's reading.
        if not zone.is_starved and 3 * mv < whole_mv + zone.moving_mv:
            return True

        # Otherwise the chip must be seen regulating. Even then a whole pin may be as low as an
        # offset of the ADC, so that it takes a second sign.
        vout = zone.vout
        is_fed = zone.is_fed and zone.has_past if zone.voters else vout.is_up()
        if zone.is_held_back or vout.signs == looks.DRAINED or not is_fed:
            return False
        step_mv = self.excess_mv + zone.doubt_mv
        is_handed_over = vout.signs == looks.HELD or not vout.has_past  # to the next string
        if self._limits.drops_at_once and zone.has_past and is_handed_over:
            # If it was the lowest pin, its neighbours follow it down: only its own past shows it.
            own_step_mv = self.mv - (self._past_16 >> 4) + zone.duty_step_mv
            step_mv = min(step_mv, own_step_mv - min(zone.trend_mv, 0))
        noise_mv = max(2 * zone.jitter_mv, zone.noise_mv >> 1)  # half of a ripple is upwards
        # Beside a grounded string, VOUT drains and takes the lowest whole pin to zero.
        has_fallen = -2 * (step_mv + noise_mv) > zone.headroom_mv and others & looks.ALONE > 0
        is_steady = vout.signs == looks.HELD and vout.fall_mv < SINKING_MV
        is_clear = is_steady and zone.lit_mv > 2 * CLEAR_OF_OFFSET_MV
        is_told = has_fallen or is_clear or vout.has_jumped or others & NEWLY_FLAGGED > 0
        # Ripple never takes a pin under its headroom, and a dead pin has none.
        is_under_headroom = 2 * self.mv + (self.tap.noise_32 >> 5) < zone.headroom_mv
        return is_told and (is_under_headroom or 2 * mv < zone.sunk_mv)

    def keep_excess(self, zone: "Zone") -> None:
        """The string has been named, so its past is to be that of a whole one."""
        if zone.voters > self._is_voting and not zone.is_starved:
            self._past_16 = self.mv - self.excess_mv - zone.step_mv << 4

    def learn(self, zone: "Zone", is_whole: bool, share: int) -> None:
        """Move the past towards the present. A failed string's follows its neighbours'."""
        if not zone.has_past:  # one that reads low may be the pin that the chip regulates to
            self._past_16 = (max(self.mv, zone.headroom_mv) if is_whole else zone.level_mv) << 4
        elif is_whole and self.mv >= zone.sunk_mv:
            self._past_16 += ((self.mv << 4) - self._past_16) * share >> 8
        elif is_whole or not self._is_voting:
            self._past_16 += zone.step_mv * share >> 4
