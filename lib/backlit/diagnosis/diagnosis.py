"""Weighs the taps and the fault pins. It lists what is wrong, and apart from that it advises.

`verdict` says that the driver must stop, and `wants_relight` that a restart may light more.
"""

from backlit import events, faults
from backlit.chips import looks
from backlit.chips.base import FLAG_LED, FLAG_POWER
from backlit.diagnosis.alarm import Alarm
from backlit.diagnosis.limits import Limits
from backlit.diagnosis.output import Output
from backlit.diagnosis.panel import Panel
from backlit.diagnosis.pin import NEWLY_FLAGGED
from backlit.diagnosis.string import GLITCH, NO_NEWS
from backlit.diagnosis.vout import Vout

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Iterator

    from backlit.chips.base import Chip
    from backlit.diagnosis.string import String
    from backlit.light.dimmer import Dimmer
    from backlit.ports.interface import Board
    from backlit.sensing.flags import Flags
    from backlit.sensing.supply import Supply
    from backlit.sensing.taps import Taps

_SHORTEST_ROUND_MS = 12  # the taps' filters are slower than this
_LONGEST_ROUND_MS = 40  # a slow loop must not make one reading count for many
_PAST_LAGS = 6  # the past is slow beside a tap's filter, and quick beside a change of temperature
_STALE_PAST_LAGS = 3  # after a start or a fade, it catches up
_FORGET_MS = 5000  # in the dark, strings cool unevenly, and a panel may be changed
_PROOF_MS = 200  # of clean running, after which a fault of the driver counts as gone
_GROUND_SHOWS_MS = 10_000  # a chip that has latched off is seen to have stopped within this


class Diagnosis:
    def __init__(
        self,
        board: "Board",
        chip: "Chip",
        taps: "Taps",
        flags: "Flags",
        supply: "Supply",
        dimmer: "Dimmer",
        listed: "faults.Faults",
        log: "events.Events",
    ) -> None:
        self.verdict = 0  # the reason that the driver must stop for
        self.wants_relight = False
        self.limits = limits = Limits(board, chip)
        self._vout = vout = Vout(limits, taps.mean_mv)
        self.panel = Panel(board["leds"]["strings"], chip, limits, taps, vout, dimmer)

        self._output = Output(chip, limits, taps, vout, self.panel)
        self._alarm = Alarm(flags, self.panel, self._output, chip.hunts_unused)
        self._taps = taps
        self._flags = flags
        self._supply = supply
        self._dimmer = dimmer
        self._listed = listed
        self._log = log
        self._stops_for_string = board["policy"]["string_fault"] == "shutdown"
        self._stops_only_for_ground = chip.stops_only_for_ground
        self._rise_ms = int(1000 * chip.start_on_s)
        self._steps = self._weigh_rounds()
        self._rounds = self._due_ms = self._dark_ms = self._clean_ms = 0
        self.end()

    def begin(self) -> None:
        """Enable has risen."""
        self._is_enabled = True
        self._clean_ms = 0
        self._flags.begin()
        self._output.begin()
        self.panel.begin(self._listed.strings)

    def note_started(self) -> None:
        """VOUT should now be up."""
        self._started_ms = 0

    def end(self) -> None:
        self._is_enabled = self.wants_relight = False
        self._started_ms = -1
        self.verdict = 0
        self._flags.end()

    def is_seen_up(self) -> bool:
        """Has VOUT levelled off, for an eighth of its rise at this duty, with every pin up?"""
        duty = max(self._dimmer.duties) >> 8
        return self._output.level_ms > max(_SHORTEST_ROUND_MS, (self._rise_ms << 5) // max(1, duty))

    def is_busy(self) -> bool:
        return self.panel.has_suspect or self._flags.unexplained > 0 or self._output.has_doubt

    def vouches_for_all(self) -> bool:
        is_all_lit = self.panel.are_all_up and self.panel.is_regulating and not self.panel.has_odd
        return is_all_lit and not (self.is_busy() or self.wants_relight)

    def step(self) -> None:
        """Take the next short step in weighing the readings, if one is due."""
        taps = self._taps
        if self._rounds != taps.rounds:
            self._rounds = taps.rounds
            self._due_ms += taps.round_ms
        while taps.round_ms > _LONGEST_ROUND_MS and next(self._steps):
            pass  # readings are so rare that each is weighed whole
        next(self._steps)

    def _weigh_rounds(self) -> "Iterator[bool]":
        """For ever: survey the pins, judge each string, judge the driver, and learn."""
        panel = self.panel
        while True:
            while self._due_ms < _SHORTEST_ROUND_MS:
                yield False
            elapsed_ms = min(self._due_ms, _FORGET_MS)
            self._due_ms = 0
            if not (self._is_enabled and self._dimmer.is_lit):
                self._rest(elapsed_ms)
                continue
            self._dark_ms = 0
            round_ms = min(elapsed_ms, _LONGEST_ROUND_MS)
            lag_share = (round_ms << 8) // (self.limits.lag_ms + round_ms)
            self._vout.read(max(1, self._dimmer.current >> 6))
            panel.open_vote(lag_share)
            ripple_share = panel.ripple_share()
            yield True

            for zone, members in panel.groups:
                for string in members:  # all at one moment, as they may be moving
                    string.pin.read(zone, string.is_yardstick)
                yield True
                panel.count_votes(zone, members, lag_share)
                yield True
                zone.find_margins(ripple_share)
                yield True

            is_settled = self._started_ms >= self.limits.lag_ms
            signs = self._board_signs(is_settled)
            for zone, members in panel.groups:
                for string in members:
                    judged_ms = round_ms if is_settled and self._started_ms >= 0 else 0
                    news = panel.judge(string, zone, signs, judged_ms)
                    if news != NO_NEWS:
                        self._tell(string, news, zone.level_mv)
                    if string.index & 1 or not string.is_plain:
                        yield True

            panel.sum_up_strings()
            panel.sum_up_zones()
            yield True
            if self._is_enabled:
                self._judge_driver(round_ms)
                yield True

            if is_settled and self._started_ms >= 0 and not self.is_busy():
                self._count_clean(round_ms)
                is_usual = panel.is_regulating and not panel.is_lifted or not panel.is_seen
                if is_usual and not self._vout.has_jumped:
                    lags = _STALE_PAST_LAGS if panel.is_past_stale() else _PAST_LAGS
                    share = (round_ms << 8) // (lags * self.limits.lag_ms) or 1
                    self._vout.learn(share)
                    for zone, members in panel.groups:
                        for string in members:
                            string.pin.learn(zone, not string.condition, share)
                            if string.index & 3 == 2:
                                yield True
                    panel.learn_duties(share)

    def _rest(self, elapsed_ms: int) -> None:
        if self._started_ms > 0:
            self._started_ms = 0  # VOUT sinks in the dark, and needs time again afterwards
        self._output.begin()
        self._dark_ms = min(self._dark_ms + elapsed_ms, _FORGET_MS)
        self.panel.rest(self._dark_ms == _FORGET_MS)
        if self._dark_ms == _FORGET_MS:
            self._vout.forget()
        if not self._is_enabled:
            for string in self.panel.strings:
                string.pin.tap.learn_zero()

    def _board_signs(self, is_settled: bool) -> int:
        flags = self._flags
        signs = self._vout.signs if is_settled else 0
        if self._vout.may_be_supply():
            signs &= ~looks.HELD
        signs |= looks.FLAGGED if flags.shows(FLAG_LED) else 0
        signs |= looks.STRAINED if flags.shows(FLAG_POWER) else 0
        if flags.unexplained & FLAG_LED:
            panel = self.panel
            is_sole = panel.pulled_up == 1 and panel.are_all_up and not panel.has_lifted_pin
            is_sole = is_sole and self._alarm.has_asked
            signs |= NEWLY_FLAGGED | (looks.SINGLED_OUT if is_sole else 0)
        return signs

    def _tell(self, string: "String", news: int, neighbours_mv: int) -> None:
        number = string.index + 1
        if news == looks.WHOLE:
            self._listed.mend_string(number)
            return
        if news == GLITCH:
            self._log.record(events.GLITCH | number)
            return
        pin = string.pin
        healthy_mv = max(0, pin.mv - pin.excess_mv) if pin.excess_mv else neighbours_mv
        if news == looks.DROPPED:
            self._log.record_evidence(events.DROPPED | number, number, healthy_mv, string.evidence)
            self.wants_relight = True
        else:
            self._listed.add(news, number, healthy_mv, string.evidence)
            if self._stops_for_string or news == looks.GROUNDED:
                self.verdict = faults.make_reason(news, number)
        self._flags.explain(FLAG_LED if news == looks.SHORTED else FLAG_LED | FLAG_POWER)

    def _judge_driver(self, round_ms: int) -> None:
        output = self._output
        fault = output.judge(self._flags.shows(FLAG_LED), self._started_ms >= 0, round_ms)
        if fault:
            self._stop_for(fault, 0)
        if self._started_ms >= 0:
            self._started_ms = min(self._started_ms + round_ms, _GROUND_SHOWS_MS)
            if self.limits.pin_limit_mv and output.is_overstressed(round_ms):
                self._stop_for(faults.OVERVOLTAGE, self.panel.low_reason)
        slowdown = 1 + self._taps.round_ms // _LONGEST_ROUND_MS
        if self._flags.unexplained and self._alarm.is_due(self._started_ms, slowdown):
            fault = self._alarm.name(self._vout.mv)
            if fault:
                self._listed.add_cause(fault)
            self.wants_relight = self._alarm.acknowledge() or self.wants_relight
            self._clean_ms = _PROOF_MS  # this run can no longer prove anything

    def _count_clean(self, round_ms: int) -> None:
        if self._clean_ms < _PROOF_MS:
            is_clean = self.panel.is_regulating or not self.panel.is_seen
            self._clean_ms = self._clean_ms + round_ms if is_clean else 0
            if self._clean_ms >= _PROOF_MS and not self._taps.lost:
                self._alarm.forgive()
                self._listed.forget_driver()

    def _stop_for(self, fault: int, string_reason: int) -> None:
        if self.verdict:
            return
        if fault == faults.VOUT_SHORT:
            self.verdict = self._listed.add_cause(fault)
        elif not self._supply.take_blame():
            self.verdict = string_reason or self._find_ground() or self._listed.add_cause(fault)

    def _find_ground(self) -> int:
        """A chip that stops beside one low pin has told what the taps could not."""
        number = 0
        for string in self.panel.strings:
            if string.condition == looks.OPEN_OR_GROUNDED and string.held_ms < _GROUND_SHOWS_MS:
                number = -1 if number else string.index + 1
        if number <= 0 or not self._stops_only_for_ground or len(self.panel.strings) < 2:
            return 0
        self._listed.add(looks.GROUNDED, number, signs=looks.ZERO | looks.DRAINED)
        return faults.make_reason(looks.GROUNDED, number)
