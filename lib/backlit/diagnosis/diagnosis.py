"""Weighs fault pins and taps, lists what is wrong, and says when the driver must stop."""

from backlit import faults
from backlit.chips.base import FLAG_LED, FLAG_POWER
from backlit.diagnosis.output import Output
from backlit.diagnosis.strings import Strings

TYPE_CHECKING = False
if TYPE_CHECKING:
    from backlit.chips.base import Chip
    from backlit.diagnosis.expected import Expected
    from backlit.light.dimmer import Dimmer
    from backlit.ports.interface import Board
    from backlit.sensing.flags import Flags
    from backlit.sensing.supply import Supply
    from backlit.sensing.taps import Taps

_SHORTEST_ROUND_MS = 6  # with few taps, weighing every round would gain nothing
_LONGEST_ROUND_MS = 20  # a slow loop must not make one reading count for many
_PROOF_MS = 200
_LONGEST_DOUBT_MS = 900
_HUNT_MS = 500


class Diagnosis:
    def __init__(
        self,
        board: "Board",
        chip: "Chip",
        expected: "Expected",
        taps: "Taps",
        flags: "Flags",
        supply: "Supply",
        dimmer: "Dimmer",
        listed: "faults.Faults",
    ) -> None:
        self.verdict = 0  # the reason that the driver must stop for
        self.strings = Strings(board, chip, expected, taps, dimmer)
        self.output = Output(chip, expected, taps, dimmer, self.strings)

        self._chip = chip
        self._taps = taps
        self._flags = flags
        self._supply = supply
        self._dimmer = dimmer
        self._listed = listed
        self._due_ms = 0  # time whose readings are still to be weighed
        self._rounds = 0
        self._reads_flags = False
        self._stops_for_string = board["policy"]["string_fault"] == "shutdown"
        self._is_enabled = False
        self._has_voted = False
        self._round_ms = 0
        self._started_ms = 0
        self._proof_ms = 0
        self._last_reason = 0

    def begin(self) -> None:
        self._is_enabled = True
        self._reads_flags = bool(self._flags.names)
        self._started_ms = self._proof_ms = 0
        self._flags.begin()
        self.strings.begin()
        self.output.begin()

    def end(self) -> None:
        self._is_enabled = self._has_voted = self._reads_flags = False
        self.verdict = 0

    def note_started(self) -> None:
        self.strings.note_started()

    def is_seen_up(self) -> bool:
        """Has VOUT risen and levelled off, with every string seen whole?"""
        return self.output.is_seen_up

    def is_busy(self) -> bool:
        return bool(self.strings.has_suspect or self._flags.unexplained or self.output.has_doubt)

    def vouches_for_all(self) -> bool:
        is_all_seen = self.strings.survey.voters == len(self.strings.found)
        return is_all_seen and self.output.is_regulating and not self.is_busy()

    def poll_flags(self, elapsed_ms: int) -> None:
        if not self._reads_flags:
            return
        flags = self._flags
        flags.poll(elapsed_ms)
        if not flags.unexplained:
            return
        if self._chip.hunts_unused and self._started_ms < _HUNT_MS:
            flags.explain(FLAG_POWER)
        elif flags.open_ms >= self._patience_ms():
            self._stop_for(self._name_flag())

    def _patience_ms(self) -> int:
        """How long the taps get to explain a flag. A supply dip, too, makes the pins unreliable."""
        strings = self.strings
        slowdown = 1 + self._taps.round_ms // _LONGEST_ROUND_MS
        if strings.has_suspect:
            return slowdown * _LONGEST_DOUBT_MS
        if strings.survey.voters or strings.survey.lows:
            return slowdown * min(3 * strings.settle_ms, _LONGEST_DOUBT_MS)
        return 4 * self._taps.round_ms + _LONGEST_ROUND_MS if self._taps.fitted else 1

    def _name_flag(self) -> int:
        unexplained = self._flags.unexplained
        is_led_pin = unexplained & FLAG_LED and len(self._chip.fault_pins) > 1
        if is_led_pin or not self.output.is_vout_known():
            return faults.DRIVER
        if self.output.was_high:
            return faults.OVERVOLTAGE
        # A string with no tap might be what overloads the converter.
        return faults.OVERCURRENT_OR_THERMAL if self.strings.is_all_tapped() else faults.DRIVER

    def step(self, _: int) -> bool:
        """Do the next half of weighing a round of readings, and say whether one was due."""
        if self._rounds != self._taps.rounds:
            self._rounds = self._taps.rounds
            self._due_ms += self._taps.round_ms
        if self._has_voted:
            self._has_voted = False
            self._judge_strings()
            self._conclude()
            return True
        if self._due_ms < _SHORTEST_ROUND_MS:
            return False
        survey = self.strings.survey
        self._round_ms = min(self._due_ms, _LONGEST_ROUND_MS)
        survey.predict(min(self._due_ms, 1000), self._is_enabled)
        self._due_ms = 0
        self._has_voted = self._is_enabled and self._dimmer.is_lit
        if self._has_voted:
            survey.vote()
        else:
            self.output.begin()  # VOUT sinks in the dark, and needs time again afterwards
        return True

    def _judge_strings(self) -> None:
        strings = self.strings
        reason = strings.judge(self._round_ms, self._flags.led_flag(), self.output.has_regulated)
        if not reason:
            if strings.has_ground and not strings.has_suspect:
                self.verdict = self._last_reason  # now that every low pin has been named
            return
        self._last_reason = reason
        fault, string = faults.fault_of(reason), faults.string_of(reason)
        zone = strings.survey.zones[(string - 1) // self._chip.strings_per_zone]
        self._listed.add(fault, string, max(0, zone.pin_mv + strings.survey.offset_mv))
        is_short = fault == faults.LED_SHORT
        self._flags.explain(FLAG_LED if is_short else FLAG_LED | FLAG_POWER)
        is_overstressed = self._chip.pin_limit_v and not is_short
        is_dark = min(strings.found)
        if self._stops_for_string or fault == faults.LED_GROUND or is_overstressed or is_dark:
            self.verdict = reason

    def _conclude(self) -> None:
        strings = self.strings
        fault = self.output.judge(self._round_ms)
        if fault or strings.is_unclear:
            self._stop_for(fault or faults.DRIVER)
        if not strings.is_started:
            return
        if self._started_ms < _HUNT_MS:
            self._started_ms += self._round_ms
        if self._proof_ms < _PROOF_MS:
            self._proof_ms = 0 if self.is_busy() else self._proof_ms + self._round_ms
            if self._proof_ms >= _PROOF_MS:
                self._forget_mended()

    def _forget_mended(self) -> None:
        """This start has run cleanly, so what it could have seen and did not is gone."""
        if not self._taps.lost:
            self._listed.forget_driver()
        for index, _ in self.strings.survey.watched:
            if self._taps.mv[index] >= 0:
                self._listed.forget_string(index + 1)

    def _stop_for(self, fault: int) -> None:
        if self.verdict:
            return
        if fault == faults.VOUT_SHORT or not self._supply.take_blame():
            self._listed.add(fault)
            self.verdict = fault
