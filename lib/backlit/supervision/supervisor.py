"""The state machine: gives the light that is wanted, unless something stands in its way."""

from backlit import events, faults
from backlit.supervision import attempts
from backlit.supervision.sequencer import IDLE, RUNNING
from backlit.supervision.sequencer import STARTING as ENABLED  # and every later phase

TYPE_CHECKING = False
if TYPE_CHECKING:
    from backlit.diagnosis.diagnosis import Diagnosis
    from backlit.light.dimmer import Dimmer
    from backlit.ports.interface import Board
    from backlit.sensing.bus import Bus
    from backlit.sensing.supply import Supply
    from backlit.supervision.sequencer import Sequencer

OFF, WAITING, STARTING, ON, STOPPING, LOCKED = range(6)
STATE_NAMES = (b"off", b"waiting", b"starting", b"on", b"stopping", b"locked")
EVERY_ZONE = -1
_TRIAL_MS = 10_000  # of healthy light, after which a lock-out that was tried again is over


class Supervisor:
    def __init__(
        self,
        board: "Board",
        sequencer: "Sequencer",
        dimmer: "Dimmer",
        diagnosis: "Diagnosis",
        bus: "Bus",
        supply: "Supply",
        listed: "faults.Faults",
        log: "events.Events",
    ) -> None:
        self.state = OFF
        self.lock_reason = 0  # 0 when not locked; it stays while a lock-out is tried again
        self.retries = attempts.retries(board)
        self.default_fade_ms = round(board["dimming"]["fade"] * 1000)
        self._sequencer = sequencer
        self._dimmer = dimmer
        self._diagnosis = diagnosis
        self._bus = bus
        self._supply = supply
        self._listed = listed
        self._log = log
        self._relights = attempts.relights()
        self._trials = attempts.trials(board)
        self._is_on_trial = False
        self._is_wanted = False
        self._published_phase = IDLE
        self._veto = b""
        self._goals = [0] * len(dimmer.fades)
        self._has_news = False  # a wish that the outputs have yet to follow

    def want(
        self, is_wanted: bool, levels: "list[int]", fade_ms: int, zone: int = EVERY_ZONE
    ) -> None:
        """Set out for these levels, or for dark. With a zone, the others' fades carry on."""
        self._is_wanted = is_wanted
        for each in range(len(self._goals)):
            self._goals[each] = levels[each] if is_wanted else 0
        if self.is_enabled() and not (is_wanted or fade_ms):
            self._shut_down(True)
        self._sequencer.note_wish()
        self._aim_fades(fade_ms, zone)
        self._has_news = self.is_enabled()
        self._publish()

    def restrict(self, ceiling: int, veto: bytes) -> None:
        """Keep every level under the ceiling. A veto shuts down now, and is then an obstacle."""
        self._veto = veto
        if veto and self.is_enabled():
            self._shut_down(True)
        self._dimmer.cap(ceiling or 1)  # a drain needs some light
        self._sequencer.note_wish()
        self._has_news = self.is_enabled()
        self._publish()

    def clear(self) -> None:
        # Only a restart frees a string that the chip has latched off.
        is_well = not self._listed.has_lasting() and self._diagnosis.vouches_for_all()
        if self.is_enabled() and not is_well:
            self._shut_down(True)
        self._listed.forget()
        self._log.record(events.CLEAR)
        self.retries.reset()
        self._relights.reset()
        self._trials.reset()
        self._is_on_trial = False
        self.lock_reason = 0
        self._publish()

    def restore_lock(self, reason: int) -> None:
        """Take up a lock-out from before this boot."""
        self._listed.restore(reason)
        self._lock(reason)

    def halt(self) -> None:
        """Everything low at once, with no drain."""
        self._shut_down(False)
        self.want(False, self._goals, 0)

    def is_enabled(self) -> bool:
        return self._sequencer.phase >= ENABLED

    def is_idle(self) -> bool:
        """Is every control pin low?"""
        return self._sequencer.phase == IDLE

    def discharge_left_ms(self) -> int:
        return self._sequencer.discharge_left_ms()

    def present_level(self) -> int:
        """The output now, of the brightest zone."""
        level = 0
        if self.is_enabled():
            for fade in self._dimmer.fades:
                level = max(level, fade.level)
        return min(level, self._dimmer.ceiling)

    def obstacle(self) -> bytes:
        """What a start would have to wait for."""
        if self._veto:
            return self._veto
        if self._supply.is_out:
            return b"supply"
        if self._bus.is_dac_lost:
            return b"dac"
        if not self._sequencer.is_discharged():
            return b"discharge"
        if self.retries.pause_ms > 0:
            return b"retry"
        return b"" if self._supply.is_ready() else b"supply"

    def may_stall(self) -> bool:
        """Not in a start-up, a fade or a fault, so that the loop may stop for a flash write."""
        if self._sequencer.phase == RUNNING:
            return not (self._dimmer.is_moving or self._has_news or self._diagnosis.is_busy())
        is_due_to_start = self.state == WAITING and self.obstacle() in (b"", b"discharge", b"retry")
        return self.is_idle() and not is_due_to_start

    def tick(self, elapsed_ms: int) -> None:
        sequencer = self._sequencer
        phase = sequencer.phase
        if phase < ENABLED:
            self._rest(elapsed_ms)
        elif self._diagnosis.verdict or self._bus.is_dac_lost or self._supply.is_out:
            self._fail()
        elif phase != RUNNING or self._has_news or not self._dimmer.is_steady:
            self._run()
        if sequencer.phase == RUNNING and self._dimmer.is_lit:
            self._keep_lit(elapsed_ms)
        if sequencer.phase != self._published_phase:
            self._publish()

    def _run(self) -> None:
        sequencer = self._sequencer
        sequencer.run(self._has_news)
        self._has_news = False
        if self._dimmer.is_lit or (self._is_wanted and sequencer.may_idle_enabled()):
            sequencer.write()
        else:
            self._shut_down(True)

    def _keep_lit(self, elapsed_ms: int) -> None:
        """Relight what the chip has dropped, and forgive old attempts."""
        relights = self._relights
        if not self._diagnosis.wants_relight:
            if relights.count or self.retries.count or self._trials.count:
                self._count_healthy(elapsed_ms)
        elif relights.pause(elapsed_ms) and self._is_wanted and relights.take_one():
            self._log.record(events.RELIGHT | relights.count)
            self._sequencer.shut_down(True)
            for zone in range(len(self._goals)):  # a fade carries on, unless the drain ended it
                if self._dimmer.fades[zone].goal != self._goals[zone]:
                    self._aim_fades(0, zone)

    def _count_healthy(self, elapsed_ms: int) -> None:
        self.retries.count_healthy(elapsed_ms)
        self._relights.count_healthy(elapsed_ms)
        self._relights.pause(elapsed_ms)
        self._trials.count_healthy(elapsed_ms)
        if self._is_on_trial and self._trials.healthy_ms >= _TRIAL_MS:
            self._is_on_trial = False
            self.lock_reason = 0
            self.retries.reset()

    def _rest(self, elapsed_ms: int) -> None:
        sequencer = self._sequencer
        if self.state == LOCKED and self._trials.pause_ms > 0 and self._trials.pause(elapsed_ms):
            self._is_on_trial = True
            self._log.record(events.TRIAL | min(self._trials.count, 999))
            self._publish()
        if not sequencer.is_discharged():
            sequencer.rest()
        elif self.retries.pause(elapsed_ms) and self.state == WAITING and not self.obstacle():
            sequencer.start()

    def _fail(self) -> None:
        if self._supply.is_out:
            self._shut_down(True)  # no fault of the driver's, so it costs no retry
            return
        reason = self._diagnosis.verdict or (faults.I2C if self._bus.is_stuck else faults.DAC)
        is_harmless = faults.fault_of(reason) in (faults.LED_OPEN, faults.LED_SHORT)
        self._shut_down(is_harmless)
        if faults.string_of(reason):
            self._lock(reason)  # a restart cannot mend a string, and would overdrive a grounded one
        elif self._is_on_trial:
            self._lock(self.lock_reason)
        elif not self._is_wanted:
            return
        elif self.retries.take_one():
            self._log.record(events.RETRY | self.retries.count)
        else:
            self._lock(reason)

    def _lock(self, reason: int) -> None:
        self.lock_reason = reason
        self._is_on_trial = False
        if faults.fault_of(reason) != faults.LED_GROUND:
            self._trials.take_one()
        self._log.record(events.STATE | LOCKED)
        self._publish()

    def _shut_down(self, may_drain: bool) -> None:
        self._sequencer.shut_down(may_drain)
        self._has_news = False
        self._aim_fades(self.default_fade_ms, EVERY_ZONE)

    def _aim_fades(self, fade_ms: int, zone: int) -> None:
        index = 0
        for fade in self._dimmer.fades:
            if zone == EVERY_ZONE or zone == index:
                if fade.level and not self.is_enabled():
                    fade.hold(0)
                elif fade.level > self._dimmer.ceiling and fade.goal != self._goals[index]:
                    fade.hold(self._dimmer.ceiling)  # set out from what is seen
                fade.aim(self._goals[index], fade_ms)
            index += 1

    def _publish(self) -> None:
        phase = self._published_phase = self._sequencer.phase
        if self.lock_reason and not self._is_on_trial:
            state = LOCKED
        elif not self._is_wanted:
            state = OFF if phase == IDLE else STOPPING
        elif phase >= ENABLED:
            state = ON if phase == RUNNING else STARTING
        else:
            state = WAITING if self._veto or max(self._goals) else ON
        if state != self.state:
            self.state = state
            self._log.announce(events.STATE | state)
