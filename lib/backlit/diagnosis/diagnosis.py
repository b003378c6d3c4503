"""Weighs the taps and the fault pins. It lists what is wrong, and apart from that it advises.

`verdict` says that the driver must stop, and `wants_relight` that a restart may light more.
"""

from backlit import events, faults
from backlit.chips import looks
from backlit.chips.base import FLAG_LED, FLAG_POWER
from backlit.diagnosis.limits import Limits
from backlit.diagnosis.output import Output
from backlit.diagnosis.panel import Panel
from backlit.diagnosis.string import GLITCH, NEWLY_FLAGGED
from backlit.diagnosis.vout import Vout
from backlit.units import VOUT

TYPE_CHECKING = False
if TYPE_CHECKING:
    from backlit.chips.base import Chip
    from backlit.diagnosis.string import String
    from backlit.light.dimmer import Dimmer
    from backlit.ports.interface import Board
    from backlit.sensing.flags import Flags
    from backlit.sensing.supply import Supply
    from backlit.sensing.taps import Taps

_SHORTEST_ROUND_MS = 12  # the taps' filters are slower than this
_LONGEST_ROUND_MS = 24  # a slow loop must not make one reading count for many
_PAST_MS = 250  # slow beside a tap's filter, and quick beside a change of temperature
_FORGET_MS = 5000  # in the dark, strings cool unevenly, and a panel may be changed
_PROOF_MS = 200  # of clean running, after which a fault of the driver counts as gone
_HUNT_MS = 500  # for a chip to find its unused pins
_BLIND_PATIENCE_MS = 30  # with a fault pin; longer than a dip of the supply makes it wander
_PATIENCE_MS = 250  # with taps that may yet explain it
_LONGEST_DOUBT_MS = 900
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
        self._taps = taps
        self._flags = flags
        self._supply = supply
        self._dimmer = dimmer
        self._listed = listed
        self._log = log
        self._stops_for_string = board["policy"]["string_fault"] == "shutdown"
        self._hunts_unused = chip.hunts_unused
        self._stops_only_for_ground = chip.stops_only_for_ground
        self._rise_ms = int(1000 * chip.start_on_s)
        # Bound once, as binding a method allocates.
        self._steps = (self._survey, self._judge_strings, self._judge_driver)
        self._tell = self._note_string
        self._step = self._rounds = self._due_ms = self._round_ms = self._dark_ms = 0
        self._has_relit_for_flag = False
        self.end()

    def begin(self) -> None:
        """Enable has risen."""
        self._is_enabled = True
        self._flags.begin()
        self._output.begin()
        self.panel.begin(self._listed.strings)

    def note_started(self) -> None:
        """VOUT should now be up."""
        self._started_ms = 0

    def end(self) -> None:
        self._is_enabled = self.wants_relight = False
        self._started_ms = -1
        self.verdict = self._step = self._clean_ms = self._level_ms = self._level_mv = 0

    def is_seen_up(self) -> bool:
        """Has VOUT levelled off, for an eighth of its rise at this duty, with every string lit?"""
        duty = max(self._dimmer.duties) >> 8
        return self._level_ms >= max(_LONGEST_ROUND_MS, (self._rise_ms << 5) // max(1, duty))

    def is_busy(self) -> bool:
        return bool(self.panel.has_suspect or self._flags.unexplained or self._output.has_doubt)

    def vouches_for_all(self) -> bool:
        return self._sees_all_lit() and not (self.is_busy() or self.wants_relight)

    def poll_flags(self, elapsed_ms: int) -> None:
        if self._is_enabled:
            self._flags.poll(elapsed_ms)

    def step(self, _: int) -> bool:
        """Take the next step in weighing a round of readings, and say whether one was due."""
        taps = self._taps
        if self._rounds != taps.rounds:
            self._rounds = taps.rounds
            self._due_ms += taps.round_ms
        if not self._step and self._due_ms < _SHORTEST_ROUND_MS:
            return False
        self._step = (self._step + 1) % len(self._steps) if self._steps[self._step]() else 0
        return True

    def _survey(self) -> bool:
        elapsed_ms = min(self._due_ms, _FORGET_MS)
        self._due_ms = 0
        self._round_ms = min(elapsed_ms, _LONGEST_ROUND_MS)
        if not (self._is_enabled and self._dimmer.is_lit):
            self._rest(elapsed_ms)
            return False
        self._dark_ms = 0
        self._vout.read(max(1, self._dimmer.current >> 6))
        self.panel.vote((self._round_ms << 8) // (self.limits.lag_ms + self._round_ms))
        return True

    def _rest(self, elapsed_ms: int) -> None:
        if self._started_ms > 0:
            self._started_ms = 0  # VOUT sinks in the dark, and needs time again afterwards
        self._output.begin()
        self._dark_ms = min(self._dark_ms + elapsed_ms, _FORGET_MS)
        if self._dark_ms == _FORGET_MS:
            self.panel.forget()
            self._vout.forget()
        if not self._is_enabled:
            for string in self.panel.strings:
                string.tap.learn_zero()

    def _is_settled(self) -> bool:
        return self._started_ms >= self.limits.lag_ms

    def _judge_strings(self) -> bool:
        flags = self._flags
        signs = self._vout.signs if self._is_settled() else 0
        signs |= looks.FLAGGED if flags.shows(FLAG_LED) else 0
        signs |= looks.STRAINED if flags.shows(FLAG_POWER) else 0
        signs |= NEWLY_FLAGGED if flags.unexplained & FLAG_LED else 0
        self.panel.read_signs(signs)
        if self._is_settled():
            self.panel.match(signs, self._round_ms, self._tell)
        return True

    def _note_string(self, string: "String", news: int) -> None:
        number = string.tap.index + 1
        if news == looks.WHOLE:
            self._listed.mend_string(number)
            return
        if news == GLITCH:
            self._log.record(events.GLITCH | number)
            return
        healthy_mv = string.pin_mv - string.excess_mv
        healthy_mv = max(0, healthy_mv if string.excess_mv else self.panel.zone_of(string).level_mv)
        if news == looks.DROPPED:
            self._log.record_evidence(events.DROPPED | number, number, healthy_mv, string.evidence)
            self.wants_relight = True
        else:
            self._listed.add(news, number, healthy_mv, string.evidence)
            if self._stops_for_string or news == looks.GROUNDED:
                self.verdict = faults.make_reason(news, number)
        self._flags.explain(FLAG_LED if news == looks.SHORTED else FLAG_LED | FLAG_POWER)

    def _judge_driver(self) -> bool:
        panel = self.panel
        output = self._output
        round_ms = self._round_ms
        led_flag = self._flags.shows(FLAG_LED)
        panel.sum_up()
        fault = output.judge(led_flag, self._started_ms >= 0, round_ms)
        if fault:
            self._stop_for(fault)
        if self._flags.unexplained:
            self._judge_flags()
        if self._started_ms < 0:
            self._watch_rise()
            return True
        self._started_ms = min(self._started_ms + round_ms, _GROUND_SHOWS_MS)
        if output.is_overstressed(round_ms):
            self._stop_for(faults.OVERVOLTAGE, panel.low_reason)
        if self._is_settled() and not self.is_busy():
            self._learn()
        return True

    def _learn(self) -> None:
        panel = self.panel
        if not (panel.is_seen and (panel.is_dark or panel.is_floating)):
            share = (self._round_ms << 8) // _PAST_MS
            panel.learn(share)
            self._vout.learn(share)
        if self._clean_ms < _PROOF_MS:
            is_clean = panel.is_regulating or not panel.is_seen
            self._clean_ms = self._clean_ms + self._round_ms if is_clean else 0
            if self._clean_ms >= _PROOF_MS and not self._taps.lost:
                self._has_relit_for_flag = False
                self._listed.forget_driver()

    def _sees_all_lit(self) -> bool:
        for string in self.panel.strings:
            if string.condition or not string.signs & looks.LEVEL:
                return False
        return self.panel.is_regulating and not self.panel.is_partly_seen

    def _watch_rise(self) -> None:
        # A grounded string, too, makes VOUT level off, so every pin must be seen up.
        level_mv = self._taps.mv[VOUT]
        if level_mv < 0 and self.panel.strings:
            level_mv = self.panel.zone_of(self.panel.strings[0]).level_mv
        is_up = self.panel.are_all_up and self.panel.is_regulating
        if is_up and abs(level_mv - self._level_mv) < self.limits.step_mv:
            self._level_ms += self._round_ms
        else:
            self._level_mv = level_mv
            self._level_ms = 0

    def _judge_flags(self) -> None:
        """A fault pin that no string explains. The chip protects itself, so it stops nothing."""
        flags = self._flags
        if self._hunts_unused and self._started_ms < _HUNT_MS:
            flags.explain(FLAG_POWER)
            return
        if self.panel.has_suspect or self._output.has_doubt:
            patience_ms = _LONGEST_DOUBT_MS
        else:
            patience_ms = _PATIENCE_MS if self.panel.is_seen else _BLIND_PATIENCE_MS
        if flags.open_ms < patience_ms * (1 + self._taps.round_ms // _LONGEST_ROUND_MS):
            return
        if not self._sees_all_lit() or self._has_relit_for_flag:
            self._list(self._name_flag())
        if flags.unexplained & FLAG_LED:  # a string, or the whole chip, may be latched off
            self.wants_relight = self._has_relit_for_flag = True
        flags.explain(flags.unexplained)
        self._clean_ms = _PROOF_MS  # this run can no longer prove anything

    def _name_flag(self) -> int:
        if not self._flags.unexplained & FLAG_POWER or self._vout.mv < 0:
            return faults.DRIVER
        if self._output.was_at_limit:
            return faults.OVERVOLTAGE
        # A string with no tap might be what overloads the converter.
        is_vague = self.panel.is_partly_seen or self._flags.is_led_pin_unexplained()
        return faults.DRIVER if is_vague else faults.OVERCURRENT_OR_THERMAL

    def _stop_for(self, fault: int, string_reason: int = 0) -> None:
        if self.verdict or (fault != faults.VOUT_SHORT and self._supply.take_blame()):
            return
        if fault != faults.VOUT_SHORT and not string_reason:
            string_reason = self._find_ground()
        self.verdict = string_reason or self._list(fault)

    def _find_ground(self) -> int:
        """A chip that stops beside one low pin has told what the taps could not."""
        suspect = None
        for string in self.panel.strings:
            if string.condition == looks.OPEN_OR_GROUNDED:
                if suspect:
                    return 0
                suspect = string
        if not (suspect and self._stops_only_for_ground and suspect.held_ms < _GROUND_SHOWS_MS):
            return 0
        number = suspect.tap.index + 1
        self._listed.add(looks.GROUNDED, number, signs=looks.ZERO | looks.DRAINED)
        return faults.make_reason(looks.GROUNDED, number)

    def _list(self, fault: int) -> int:
        """Return the first cause. What a retry meets is listed only if it says more."""
        first = self._listed.first_cause
        if not first or fault not in (faults.NO_START, faults.DRIVER):
            self._listed.add(fault)
        return first or fault
