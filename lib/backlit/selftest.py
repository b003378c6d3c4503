"""Tells the owner of a new board what is miswired, one part to a line.

The LED taps and fault pins say nothing while the chip is off, so once the bus, the DAC and the
supply have passed, the panel is lit at its lowest level through the usual start-up.
"""

from backlit import faults, taps
from backlit.parts import TICKS_MASK
from backlit.supervisor import ON, STOPPING, WAITING

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Iterator

    from backlit.program import Program
    from backlit.sender import Sender

_START_LIMIT_MS = 3000  # beyond the restart wait
_LIT_MS = 900
_SETTLED_MS = 200
_BUS_ADVICE = "no answer; check its power, its address pins, SDA and SCL"


class Selftest:
    def __init__(self, program: "Program", sender: "Sender") -> None:
        self._program = program
        self._parts = program.parts
        self._sender = sender
        self._failed: list[str] = []
        self._steps = self._run()
        supply = program.board["supply"]
        self._supply_mv = (900 * supply["vin_min"], 1100 * supply["vin_max"])
        self._has_settled = False
        self._lit_mv: list[int] = []
        self._low_flags: list[bytes] = []

    def step(self, _: int) -> bool:
        return next(self._steps)

    def _run(self) -> "Iterator[bool]":
        yield from self._wait(150)  # long enough for a lost part to be tried again
        yield from self._check_bus()
        self._check_supply()
        if self._failed:
            self._sender.line(b"light skipped: mend the above first")
        else:
            yield from self._light()
            yield from self._check_lit()
        if self._failed:
            reply = "err hardware: check %s, as the lines above say" % ", ".join(self._failed)
            self._sender.line(reply.encode())
        else:
            self._sender.line(b"ok")
        yield False

    def _tell(self, part: str, is_good: bool, advice: str, reading: str = "") -> None:
        if not is_good:
            self._failed.append(part)
        verdict = "pass" if is_good else "fail"
        ending = "" if is_good else ": " + advice
        self._sender.line(("%s %s%s%s" % (part, verdict, reading, ending)).encode())

    def _tell_tap(self, index: int, mv: int, low_mv: float, high_mv: float, advice: str) -> None:
        name = taps.NAMES[index].decode()
        if mv < 0:
            self._tell(name, False, "its ADC gives no reading")
            return
        advice = "expected %.1f to %.1f V; %s" % (low_mv / 1000, high_mv / 1000, advice)
        self._tell(name, low_mv <= mv <= high_mv, advice, " %.2f V" % (mv / 1000))

    def _ms_since(self, then_ms: int) -> int:
        return (self._program.port.ticks_ms() - then_ms) & TICKS_MASK

    def _wait(self, duration_ms: int) -> "Iterator[bool]":
        start_ms = self._program.port.ticks_ms()
        while self._ms_since(start_ms) < duration_ms:
            yield True

    def _check_bus(self) -> "Iterator[bool]":
        bus = self._parts.bus
        scanned = self._parts.taps
        if bus.dac or scanned.fitted:
            self._tell("i2c", not bus.is_stuck, "a line is held low; check wiring and pull-ups")
        for position, converter in enumerate(scanned.converters):
            is_lost = scanned.lost >> converter.inputs[0].index & 1
            self._tell("adc 0x%02x" % scanned.addresses[position], not is_lost, _BUS_ADVICE)
            yield True
        if bus.dac:
            code = self._parts.dimmer.steps.floor_code
            nearby = code + self._parts.dimmer.steps.direction
            is_good = bus.confirm_dac(nearby) and bus.confirm_dac(code)
            self._tell("dac 0x%02x" % self._program.board["dac"]["address"], is_good, _BUS_ADVICE)

    def _check_supply(self) -> None:
        if taps.VIN in self._parts.taps.fitted:
            low_mv, high_mv = self._supply_mv
            advice = "check the supply, and the tap's divider and channel"
            self._tell_tap(taps.VIN, self._parts.taps.mv[taps.VIN], low_mv, high_mv, advice)

    def _light(self) -> "Iterator[bool]":
        supervisor = self._program.supervisor
        parts = self._parts
        target, levels = supervisor.target, supervisor.levels[:]
        retries = supervisor.retries
        supervisor.switch_on(1, 0)
        start_ms = self._program.port.ticks_ms()
        while supervisor.state == WAITING and not self._is_late(start_ms):
            yield True
        lit_ms = self._program.port.ticks_ms()
        while supervisor.is_enabled() and not self._is_late(start_ms):
            self._lit_mv[:] = parts.taps.mv
            if supervisor.state != ON:
                lit_ms = self._program.port.ticks_ms()
            elif self._ms_since(lit_ms) > _LIT_MS:
                break
            self._has_settled = self._ms_since(lit_ms) > _SETTLED_MS
            self._low_flags = [name for name, _, read in parts.pins.flags if not read()]
            yield True
        if self._lit_mv:
            self._lit_mv[taps.VIN] = parts.taps.mv[taps.VIN]  # it may be what ended the run
        has_run = supervisor.is_enabled() and supervisor.state == ON
        supervisor.switch_off(0)
        supervisor.set_level(target, 0)
        supervisor.levels[:] = levels
        supervisor.retries = retries
        while supervisor.state == STOPPING:
            yield True
        listed = ",".join(parts.faults.names()) or "no start"
        advice = "%s; check the enable and PWM wires, the supply and the panel" % listed
        self._tell("driver", has_run, advice)

    def _is_late(self, start_ms: int) -> bool:
        restart_ms = self._program.supervisor.sequencer.restart_ms
        return self._ms_since(start_ms) > restart_ms + _START_LIMIT_MS + _LIT_MS

    def _check_lit(self) -> "Iterator[bool]":
        if not self._lit_mv:
            return
        parts = self._parts
        expected = parts.expected
        wiring = "the tap's divider and channel"
        for index in parts.taps.fitted:
            mv = self._lit_mv[index]
            is_named = index < taps.VOUT and parts.diagnosis.strings.found[index]
            is_shorted = index == taps.VOUT and mv < expected.shorted_mv
            if index == taps.VIN:
                if not self._supply_mv[0] <= mv <= self._supply_mv[1]:
                    advice = "it moves with the light; check the supply, and " + wiring
                    self._tell_tap(index, mv, self._supply_mv[0], self._supply_mv[1], advice)
            elif not (self._has_settled or is_named or is_shorted):
                self._sender.line(taps.NAMES[index] + b" skipped: the driver stopped too soon")
            elif index == taps.VOUT:
                self._tell_tap(index, mv, expected.knee_mv, expected.high_mv, "check " + wiring)
            elif index == taps.REG:
                self._tell_tap(index, mv, 5000, 8000, "check the enable wire, and " + wiring)
            else:
                self._check_string(index, mv, "check the string, and " + wiring)
            yield True
        for name, _, _ in parts.pins.flags:
            is_good = name not in self._low_flags or parts.chip.hunts_unused
            self._tell(name.decode(), is_good, "low; check its pull-up, or mend the fault it flags")
            yield True

    def _check_string(self, index: int, mv: int, advice: str) -> None:
        expected = self._parts.expected
        fault = self._parts.diagnosis.strings.found[index]
        if fault:
            advice = "%s; %s" % (faults.NAMES[fault].decode(), advice)
            self._tell(taps.NAMES[index].decode(), False, advice, " %.2f V" % (mv / 1000))
            return
        # Between a lit pin's headroom, and an unlit one's rise with VOUT at its highest.
        high_mv = expected.high_mv - expected.knee_mv + expected.error_mv
        self._tell_tap(index, mv, expected.headroom_mv[0] / 2, high_mv, advice)
