"""Tells the owner of a new board what is miswired, one part to a line.

The LED taps and fault pins say nothing while the chip is off, so once the bus, the DAC and the
supply have passed, the panel is lit at its lowest level through the usual start-up.
"""

from backlit import faults
from backlit.clock import Stopwatch
from backlit.console.jobs import load
from backlit.sensing.taps import NAMES
from backlit.supervision.supervisor import OFF, ON, STOPPING, WAITING
from backlit.units import REG, VIN, VOUT

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Callable, Iterator

    from backlit.chips.base import Chip
    from backlit.console.line import Line
    from backlit.console.sender import Sender
    from backlit.diagnosis.diagnosis import Diagnosis
    from backlit.light.current import CurrentSteps
    from backlit.ports.interface import Board
    from backlit.sensing.bus import Bus
    from backlit.sensing.flags import Flags
    from backlit.sensing.taps import Taps
    from backlit.supervision.supervisor import Supervisor
    from backlit.supervision.wishes import Wishes

_LONGEST_WAIT_MS = 4000  # no other command is read while the test runs
_START_LIMIT_MS = 3000  # beyond the restart wait
_LIT_MS = 900
_SETTLED_MS = 200
_VETOES = {b"enable": b"control.enable is low", b"heat": b"the LEDs are too hot"}
_BUS_ADVICE = "no answer; check its power, its address pins, SDA and SCL"


class Job:
    def __init__(
        self,
        _: "Line",
        sender: "Sender",
        board: "Board",
        ticks_ms: "Callable[[], int]",
        wishes: "Wishes",
        supervisor: "Supervisor",
        diagnosis: "Diagnosis",
        currents: "CurrentSteps",
        bus: "Bus",
        taps: "Taps",
        flags: "Flags",
        listed: "faults.Faults",
        chip: "Chip",
        input_readers: "dict[str, Callable[[], int]]",
    ) -> None:
        self._board = board
        self._sender = sender
        self._ticks_ms = ticks_ms
        self._wishes = wishes
        self._supervisor = supervisor
        self._panel = diagnosis.panel
        self._limits = limits = diagnosis.limits
        # At the lowest level VOUT may be down by most of the swing, or still up from the start.
        self._vout_mv = (
            limits.least_vout_mv - limits.most_swing_mv // 2,
            max(limits.most_vout_mv, int(1000 * chip.overvoltage_v)),
        )
        self._currents = currents
        self._bus = bus
        self._taps = taps
        self._flags = flags
        self._listed = listed
        self._chip = chip
        self._input_readers = input_readers
        # Loaded now, while the loop is expected to stall.
        has_inputs = input_readers or "sensors" in board
        self._input_findings = load("selftest_inputs").findings if has_inputs else None
        supply = board["supply"]
        self._supply_mv = (900 * supply["vin_min"], 1100 * supply["vin_max"])

    def step(self, step: int) -> bool:
        if not step:
            refusal = self._refusal()
            if refusal:
                self._sender.end(refusal.encode())
                return False
            self._failed: list[str] = []
            self._has_settled = False
            self._lit_mv: list[int] = []
            self._low_flags = 0
            self._veto = b""
            self._steps = self._run()
        return next(self._steps)

    def _refusal(self) -> str:
        if self._wishes.is_taken_over:
            return "err state: the other console is running selftest or maintenance"
        if self._supervisor.state != OFF:
            return "err state: selftest runs only from off; use off, or clear if locked"
        left_ms = self._supervisor.discharge_left_ms()
        if left_ms > _LONGEST_WAIT_MS:
            left_s = left_ms // 1000 + 1
            return "err state: the driver is still discharging; try again in %d s" % left_s
        return ""

    def _run(self) -> "Iterator[bool]":
        self._wishes.take_over(0)
        yield from self._wait(150)  # long enough for a lost part to be tried again
        yield from self._check_bus()
        self._check_supply()
        may_light = not self._failed
        yield from self._check_inputs()
        if may_light:
            yield from self._light()
            yield from self._check_lit()
        else:
            self._sender.end(b"light skipped: mend the above first")
        self._wishes.hand_back()
        if self._failed:
            reply = "err hardware: check %s, as the lines above say" % ", ".join(self._failed)
            self._sender.end(reply.encode())
        elif self._veto:
            self._sender.end(b"err state: the light was not tested, as " + _VETOES[self._veto])
        else:
            self._sender.end(b"ok")
        yield False

    def _tell(self, part: str, is_good: bool, advice: str, reading: str = "") -> None:
        if not is_good:
            self._failed.append(part)
        verdict = "pass" if is_good else "fail"
        ending = "" if is_good else ": " + advice
        self._sender.end(("%s %s%s%s" % (part, verdict, reading, ending)).encode())

    def _tell_tap(self, index: int, mv: int, low_mv: float, high_mv: float, advice: str) -> None:
        name = NAMES[index].decode()
        if mv < 0:
            self._tell(name, False, "its ADC gives no reading")
            return
        advice = "expected %.1f to %.1f V; %s" % (low_mv / 1000, high_mv / 1000, advice)
        self._tell(name, low_mv <= mv <= high_mv, advice, " %.2f V" % (mv / 1000))

    def _wait(self, duration_ms: int) -> "Iterator[bool]":
        stopwatch = Stopwatch(self._ticks_ms)
        while stopwatch.read() < duration_ms:
            yield True

    def _check_bus(self) -> "Iterator[bool]":
        bus = self._bus
        scanned = self._taps
        if bus.dac or scanned.converters:
            self._tell("i2c", not bus.is_stuck, "a line is held low; check wiring and pull-ups")
        for address, converter in sorted(scanned.converters.items()):
            is_lost = scanned.lost >> converter.inputs[0].index & 1
            self._tell("adc 0x%02x" % address, not is_lost, _BUS_ADVICE)
            yield True
        if bus.dac:
            code = self._currents.floor_code
            nearby = code + self._currents.direction
            is_good = bus.confirm_dac(nearby) and bus.confirm_dac(code)
            self._tell("dac 0x%02x" % self._board["dac"]["address"], is_good, _BUS_ADVICE)

    def _check_supply(self) -> None:
        if VIN in self._taps.fitted:
            low_mv, high_mv = self._supply_mv
            advice = "check the supply, and the tap's divider and channel"
            self._tell_tap(VIN, self._taps.mv[VIN], low_mv, high_mv, advice)

    def _check_inputs(self) -> "Iterator[bool]":
        if not self._input_findings:
            return
        found = self._input_findings(self._board, self._input_readers, self._taps, self._wishes)
        for part, reading, advice in found:
            if advice is None:
                self._sender.end(("%s reads %s" % (part, reading)).encode())
            else:
                self._tell(part, not advice, advice, reading and " " + reading)
            yield True

    def _is_vetoed(self) -> bool:
        """The host's enable pin and heat outrank the test, and a veto that has passed spoils it."""
        self._veto = self._veto or self._wishes.veto
        return bool(self._veto)

    def _light(self) -> "Iterator[bool]":
        supervisor = self._supervisor
        retries = supervisor.retries.count
        limit_ms = supervisor.discharge_left_ms() + _START_LIMIT_MS + _LIT_MS
        self._wishes.take_over(1)
        trial = Stopwatch(self._ticks_ms)
        while not self._is_vetoed() and supervisor.state == WAITING and trial.read() <= limit_ms:
            yield True
        lit = Stopwatch(self._ticks_ms)
        while not self._is_vetoed() and supervisor.is_enabled() and trial.read() <= limit_ms:
            self._lit_mv[:] = self._taps.mv
            if supervisor.state != ON:
                lit.lap()
            elif lit.read() > _LIT_MS:
                break
            is_drained = self._panel.low_reason and not self._panel.is_regulating
            self._has_settled = lit.read() > _SETTLED_MS and not is_drained
            self._low_flags = self._flags.read_low()
            yield True
        if self._lit_mv:
            self._lit_mv[VIN] = self._taps.mv[VIN]  # it may be what ended the run
        has_run = supervisor.is_enabled() and supervisor.state == ON and self._has_settled
        self._wishes.take_over(0)
        supervisor.retries.reset(retries)
        while supervisor.state == STOPPING:
            yield True
        if self._veto:
            self._lit_mv.clear()
            self._sender.end(b"light skipped: " + _VETOES[self._veto])
            return
        listed = ",".join(self._listed.names()) or "no start"
        advice = "%s; check the enable and PWM wires, the supply and the panel" % listed
        self._tell("driver", has_run, advice)

    def _check_lit(self) -> "Iterator[bool]":
        if not self._lit_mv:
            return
        wiring = "the tap's divider and channel"
        for index in self._taps.fitted:
            mv = self._lit_mv[index]
            is_named = index < VOUT and self._found(index)
            is_shorted = index == VOUT and mv < self._limits.shorted_vout_mv
            if index == VIN:
                if not self._supply_mv[0] <= mv <= self._supply_mv[1]:
                    advice = "it moves with the light; check the supply, and " + wiring
                    self._tell_tap(index, mv, self._supply_mv[0], self._supply_mv[1], advice)
            elif not (self._has_settled or is_named or is_shorted):
                self._sender.end(NAMES[index] + b" skipped: the driver stopped too soon")
            elif index == VOUT:
                self._tell_tap(index, mv, self._vout_mv[0], self._vout_mv[1], "check " + wiring)
            elif index == REG:
                self._tell_tap(index, mv, 5000, 8000, "check the enable wire, and " + wiring)
            else:
                self._check_string(index, mv, "check the string, and " + wiring)
            yield True
        for bit, name in enumerate(self._flags.names):
            is_good = not self._low_flags >> bit & 1 or self._chip.hunts_unused
            self._tell(name.decode(), is_good, "low; check its pull-up, or mend the fault it flags")
            yield True

    def _found(self, index: int) -> int:
        """The string's fault, if this run has found one."""
        for string in self._panel.strings:
            if string.index == index and string.condition:
                return self._listed.strings[index]
        return 0

    def _check_string(self, index: int, mv: int, advice: str) -> None:
        fault = self._found(index)
        if fault:
            advice = "%s; %s" % (faults.NAMES[fault].decode(), advice)
            self._tell(NAMES[index].decode(), False, advice, " %.2f V" % (mv / 1000))
            return
        # Between a lit pin's headroom, and an unlit one's rise with VOUT at its highest.
        high_mv = self._vout_mv[1] - self._limits.least_string_mv
        self._tell_tap(index, mv, self._limits.headroom_mv / 2, high_mv, advice)
