"""The state machine: what is wanted, what stands in its way, retries and lock-out."""

from backlit import events, faults, sequencer

TYPE_CHECKING = False
if TYPE_CHECKING:
    from backlit.parts import Parts
    from backlit.ports.interface import Board

OFF, WAITING, STARTING, ON, STOPPING, LOCKED = range(6)
STATE_NAMES = (b"off", b"waiting", b"starting", b"on", b"stopping", b"locked")

_ENABLED = sequencer.STARTING  # and every later phase
_RUNNING = sequencer.RUNNING
_DUE_STEP_MS = 3
_FIRST_PAUSE_MS = 250
_HEALTHY_MS = 60_000


class Supervisor:
    """Levels are in hundredths. Commands only state a wish, so the last one wins."""

    def __init__(self, board: "Board", parts: "Parts") -> None:
        self.state = OFF
        self.is_wanted = False
        self.target = 0
        self.levels = [0] * parts.pins.zone_count
        self.has_news = False  # a command that the outputs have yet to follow
        self.retries = 0
        self.lock_reason = 0  # 0 when not locked
        self.default_fade_ms = round(board["dimming"]["fade"] * 1000)
        self.sequencer = sequencer.Sequencer(parts)

        self._parts = parts
        self._dimmer = parts.dimmer
        self._diagnosis = parts.diagnosis
        self._most_retries = board["policy"]["retries"]
        self._pause_ms = 0
        self._healthy_ms = 0
        self._owed_ms = 0  # time that the outputs have yet to follow

    def switch_on(self, level: int, fade_ms: int) -> None:
        """With a negative level, come up at the kept ones."""
        self.is_wanted = True
        if level < 0:
            self._aim(fade_ms, -1)
        else:
            self.set_level(level, fade_ms)

    def switch_off(self, fade_ms: int) -> None:
        self.is_wanted = False
        if self.sequencer.phase >= _ENABLED and not fade_ms:
            self._shut_down(True)
        self._aim(fade_ms, -1)

    def set_level(self, level: int, fade_ms: int) -> None:
        self.target = level
        for zone in range(len(self.levels)):
            self.levels[zone] = level
        if self.is_wanted:
            self._aim(fade_ms, -1)

    def set_zone(self, zone: int, level: int, fade_ms: int) -> None:
        self.levels[zone] = level
        if self.is_wanted:
            self._aim(fade_ms, zone)

    def clear(self) -> None:
        listed = self._parts.faults
        # Only a restart frees a string that the chip has latched off.
        is_well = not listed.has_lasting() and self._diagnosis.vouches_for_all()
        if self.sequencer.phase >= _ENABLED and not is_well:
            self._shut_down(True)
        listed.forget()
        self._parts.events.record(events.CLEAR)
        self.retries = self.lock_reason = self._pause_ms = 0
        self._publish()

    def lock(self, reason: int) -> None:
        self.lock_reason = reason
        self._parts.events.record(events.STATE | LOCKED)
        self._publish()

    def halt(self) -> None:
        """Everything low at once, with no drain."""
        self.is_wanted = False
        self._shut_down(False)
        self._publish()

    def is_enabled(self) -> bool:
        return self.sequencer.phase >= _ENABLED

    def present_level(self) -> int:
        """The output now, of the brightest zone."""
        level = 0
        if self.is_enabled():
            for fade in self._dimmer.fades:
                level = max(level, fade.level)
        return level

    def obstacle(self) -> bytes:
        """What a start would have to wait for."""
        parts = self._parts
        if parts.supply.is_out:
            return b"supply"
        if parts.bus.is_dac_lost:
            return b"dac"
        if not self.sequencer.is_discharged():
            return b"discharge"
        if self._pause_ms > 0:
            return b"retry"
        return b"" if parts.supply.is_ready() else b"supply"

    def may_stall(self) -> bool:
        """Not in a start-up, a fade or a fault, so that the loop may stop for a flash write."""
        if self.sequencer.phase == _RUNNING:
            return not (self._dimmer.is_moving or self.has_news or self._diagnosis.is_busy())
        is_due_to_start = self.state == WAITING and self.obstacle() not in (b"supply", b"dac")
        return self.sequencer.phase == sequencer.IDLE and not is_due_to_start

    def tick(self, elapsed_ms: int) -> None:
        steps = self.sequencer
        phase = steps.phase
        parts = self._parts
        if phase < _ENABLED:
            self._rest(elapsed_ms)
        elif self._diagnosis.verdict or parts.bus.is_dac_lost or parts.supply.is_out:
            self._fail()
        elif phase != _RUNNING or self.has_news or self._dimmer.is_moving:
            # A fade can sit out a pass that has no time to spare.
            self._owed_ms += elapsed_ms
            parts.is_dimmer_due = parts.is_busy and self._owed_ms >= _DUE_STEP_MS
            if self.has_news or (self._owed_ms and not parts.is_busy):
                self._run()
        if self.retries and steps.phase == _RUNNING and self._dimmer.is_lit:
            self._healthy_ms += elapsed_ms
            if self._healthy_ms >= _HEALTHY_MS:
                self.retries = 0
        if steps.phase != phase:
            self._publish()

    def _run(self) -> None:
        steps = self.sequencer
        steps.run(self._owed_ms, self.has_news)
        self._owed_ms = 0
        self.has_news = self._parts.is_dimmer_due = False
        if self._dimmer.is_lit or (self.is_wanted and steps.may_idle_enabled()):
            steps.write()
        elif self._has_time():
            self._shut_down(True)
        else:
            self.has_news = True

    def _has_time(self) -> bool:
        """Starting and stopping take long, and wait for a pass with no scan in it."""
        parts = self._parts
        parts.is_reserved = parts.is_reserved or parts.has_scanned
        return not parts.has_scanned

    def _rest(self, elapsed_ms: int) -> None:
        steps = self.sequencer
        if not steps.is_discharged():
            steps.rest(elapsed_ms)
        elif self._pause_ms > 0:
            self._pause_ms -= elapsed_ms
        elif self.state == WAITING and not self.obstacle() and self._has_time():
            self._owed_ms = 0
            steps.start()

    def _fail(self) -> None:
        parts = self._parts
        if parts.supply.is_out:
            self._shut_down(True)  # no fault of the driver's, so it costs no retry
            return
        reason = self._diagnosis.verdict or (faults.I2C if parts.bus.is_stuck else faults.DAC)
        is_string = faults.string_of(reason) > 0
        is_harmless = faults.fault_of(reason) in (faults.LED_OPEN, faults.LED_SHORT)
        self._shut_down(is_harmless)
        self._healthy_ms = 0
        if is_string or (self.is_wanted and self.retries >= self._most_retries):
            self.lock(reason)  # a restart cannot mend a string, and would overdrive a grounded one
        elif self.is_wanted:
            self._pause_ms = _FIRST_PAUSE_MS << min(self.retries, 7)
            self.retries += 1
            parts.events.record(events.RETRY | self.retries)

    def _shut_down(self, may_drain: bool) -> None:
        self.sequencer.shut_down(may_drain)
        self.has_news = self._parts.is_dimmer_due = False
        self._aim_fades(self.default_fade_ms, -1)

    def _aim(self, fade_ms: int, zone: int) -> None:
        self._aim_fades(fade_ms, zone)
        self.has_news = self.is_enabled()
        self._publish()

    def _aim_fades(self, fade_ms: int, zone: int) -> None:
        index = 0
        for fade in self._dimmer.fades:
            if zone < 0 or zone == index:
                if self.sequencer.phase < _ENABLED:
                    fade.level = 0
                fade.aim(self.levels[index] if self.is_wanted else 0, fade_ms)
            index += 1

    def _publish(self) -> None:
        phase = self.sequencer.phase
        if self.lock_reason:
            state = LOCKED
        elif not self.is_wanted:
            state = OFF if phase == sequencer.IDLE else STOPPING
        elif phase >= _ENABLED:
            state = ON if phase == _RUNNING else STARTING
        else:
            state = WAITING if max(self.levels) else ON
        if state != self.state:
            self.state = state
            self._parts.events.announce(events.STATE | state)
