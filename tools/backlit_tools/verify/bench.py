"""A board in the harsh world, with someone watching its console, its light and its chip's rules."""

import contextlib
import dataclasses
import io
import math
from collections.abc import Callable
from random import Random

from backlit_tools.sim.session import Session
from backlit_tools.sim.simulation import Simulation
from backlit_tools.sim.terminal import parse_pairs
from backlit_tools.verify.chip_limits import chip_limit
from backlit_tools.verify.light import LIT_SHARE, due_light
from backlit_tools.verify.trial import Outcome, Wrong

LONGEST_START_MS = 20_000  # with the wait for the chip to discharge
_LOOK_EVERY_MS = 20
_CATCH_UP_MS = 500  # for VOUT to follow a level
_COLDEST_C, _HOTTEST_C = -30, 85
_DERATING_MARGIN_K = 10  # under `thermal.derate`, for the NTC's errors
_INPUTS_SETTLE_MS = 500


class Decided(Exception):
    """Something went wrong, and the rest of the trial would add nothing."""


class Bench:
    """Writes all that it does into `outcome.script`, and all that goes wrong into `wrongs`."""

    def __init__(self, outcome: Outcome, random: Random) -> None:
        trial = outcome.trial
        self.outcome = outcome
        self.random = random
        self.board = board = trial.board
        actual = None
        if outcome.actual_series:
            leds = dataclasses.replace(board.leds, series=outcome.actual_series)
            actual = dataclasses.replace(board, leds=leds)
        self.simulation = Simulation(board, trial.seed, harsh=True, actual=actual)
        self.simulation.pass_us = round(1000 * trial.pass_ms)
        self.listed_at_ms: dict[str, float] = {}
        self.is_healthy = True  # so that any fault is false
        self.may_blame_any_string = False
        self.levels = [0.0]  # what each zone was asked for
        self._session = Session(self.simulation)
        self._ratio = 1.0
        self._waited_ms = 0.0  # since the script's last line
        self._spoke_at_ms = 0.0
        self._hottest_c = _HOTTEST_C
        if board.thermal:
            self._hottest_c = min(_HOTTEST_C, round(board.thermal.derate) - _DERATING_MARGIN_K)
        self.simulation.output_listeners.append(self._hear)

    def prepare(self) -> None:
        """Learn what the board is, and have its inputs leave the light to the console."""
        if self.simulation.hardware.temperature_c > self._hottest_c:
            self.do(f"@temperature {self._hottest_c}C")
        self.do("watch on")
        self._ratio = float(self.ask("info")["ratio"].partition(":")[0])
        self.levels *= self.ask("status").get("zones", "").count(",") + 1
        control = self.board.control
        if control.pwm is not None or self.board.sensors:
            self.wait(_INPUTS_SETTLE_MS)  # the latest change wins, so let them have their say first
        if control.enable is not None:
            self.do("set 0 0")  # so that the pin starts nothing, and the trial has the first start
            self.do("@input enable 1")
        if control.enable is not None or self.state != "off":
            self.do("off 0")

    @property
    def now_ms(self) -> float:
        return self.simulation.now_us / 1000

    @property
    def state(self) -> str:
        return self.simulation.program.backlight.state

    # Drawing at random

    def any_level(self) -> float:
        """Half of them spread evenly over the decades, and both ends now and then."""
        random = self.random
        spread = [self.any_between(0.01, 100), random.uniform(0.01, 100)]
        return round(random.choice([*spread * 9, 0.01, 100]), 2)

    def any_between(self, least: float, most: float) -> float:
        """As likely in one decade as in another."""
        return math.exp(self.random.uniform(math.log(least), math.log(most)))

    def any_temperature_c(self) -> int:
        ends_c = (min(_COLDEST_C, self._hottest_c), self._hottest_c)
        return self.random.choice((*ends_c, self.random.randint(*ends_c)))

    # Acting

    def do(self, line: str) -> list[str]:
        """Run a console line or a directive, and return the reply."""
        self._end_wait()
        self.outcome.script.append(line)
        if line.startswith("@"):
            with contextlib.redirect_stdout(io.StringIO()):
                self._session.run_line(line)
            return []
        self._spoke_at_ms = self.now_ms
        return self.simulation.command(line)

    def ask(self, line: str) -> dict[str, str]:
        return parse_pairs(self.do(line)[-1])

    def aim(self, command: str, level: float, fade_ms: int) -> None:
        """`command` is "on" or "set"."""
        self.levels = [level] * len(self.levels)
        self.do(f"{command} {level:g} {fade_ms}ms")

    def aim_zone(self, level: float, fade_ms: int) -> None:
        zone = self.random.randrange(len(self.levels))
        self.levels[zone] = level
        self.do(f"zone {zone + 1} {level:g} {fade_ms}ms")

    def wait(self, ms: float) -> None:
        self.wait_until(lambda: False, ms)

    def wait_until(self, is_done: Callable[[], object], limit_ms: float) -> bool:
        left_ms = round(limit_ms, 1)
        while not is_done():
            if left_ms <= 0:
                return False
            step_ms = min(left_ms, _LOOK_EVERY_MS)
            self.simulation.wait(step_ms)
            self._waited_ms += step_ms
            left_ms = round(left_ms - step_ms, 1)
            self.look()
            self._keep_talking()
        return True

    def _keep_talking(self) -> None:
        """A board with `control.timeout` fades out if the console falls silent."""
        timeout_s = self.board.control.timeout
        if timeout_s and self.now_ms - self._spoke_at_ms > 1000 * timeout_s / 2:
            self.do("status")

    def close(self) -> None:
        self._end_wait()
        self.outcome.simulated_s = self.now_ms / 1000

    def _end_wait(self) -> None:
        if self._waited_ms:
            self.outcome.script.append(f"@wait {self._waited_ms:.1f}".removesuffix(".0") + "ms")
            self._waited_ms = 0

    # Judging

    def dark_strings(self) -> list[int]:
        """The numbers of those that give too little light for their zone's level."""
        hardware = self.simulation.hardware
        pwms = [string.pwm for string in hardware.chip.fitted]
        zones = list(dict.fromkeys(map(id, pwms)))
        dark = []
        for index, light in enumerate(hardware.string_light):
            level = self.levels[zones.index(id(pwms[index])) % len(self.levels)]
            if light < LIT_SHARE * due_light(self.board.dimming, self._ratio, level):
                dark.append(index + 1)
        return dark

    def is_lit(self) -> bool:
        return self.state == "on" and not self.dark_strings()

    def expect_light(self, fade_ms: float, hold_ms: float) -> None:
        """Once the chip has started and the fade is over, every string must light and stay lit."""
        has_started = self.wait_until(lambda: self.state in ("on", "locked"), LONGEST_START_MS)
        if has_started and self.state == "on":
            self.wait(fade_ms)
            if self.wait_until(self.is_lit, _CATCH_UP_MS) and self.stays_lit(hold_ms):
                return
        strings = ", ".join(map(str, self.dark_strings())) or "none"
        self.blame(Wrong.DARK, f"state {self.state}, dark strings {strings}")
        self._stop_if_wrong()

    def stays_lit(self, ms: float) -> bool:
        return not self.wait_until(lambda: not self.is_lit(), ms)

    def blame(self, wrong: Wrong, detail: str) -> None:
        if self.outcome.chip_limit and wrong != Wrong.CRASH:
            raise Decided
        self.outcome.wrongs.setdefault(wrong, f"{detail} at {self.now_ms / 1000:.3f} s")

    def look(self) -> None:
        simulation = self.simulation
        self.outcome.chip_limit = self.outcome.chip_limit or chip_limit(simulation.hardware)
        for broken in simulation.hardware.violations[:1]:
            detail = f"{broken.rule} at {broken.time_us / 1e6:.3f} s: {broken.detail}"
            self.outcome.wrongs.setdefault(Wrong.RULE, detail)
        for fault in simulation.program.backlight.faults:
            self.listed_at_ms.setdefault(fault, self.now_ms)
        for fault in list(self.listed_at_ms)[len(self.outcome.listed) :]:
            self._judge(fault)
        if self.is_healthy and simulation.watchdog_resets:
            self.blame(Wrong.CRASH, "the watchdog reset the MCU")
        if self.is_healthy:
            self._stop_if_wrong()

    def read_log(self) -> list[dict[str, str]]:
        """The events since boot. A fault that was only logged counts as listed."""
        events = [parse_pairs(line) for line in self.do("log")[:-1]]
        for event in events:
            if "fault" in event:
                self.listed_at_ms.setdefault(event["fault"], self.now_ms)
            if "retry" in event and self.is_healthy:
                self.blame(Wrong.RETRY, "in the log")
        self.look()
        return [event for event in events if "boot" not in event]

    def _judge(self, fault: str) -> None:
        self.outcome.listed.append(fault)
        string = fault.partition(":")[2]
        if string and int(string) != self.outcome.string and not self.may_blame_any_string:
            self.blame(Wrong.WRONG_STRING, fault)
        if self.is_healthy:
            self.blame(Wrong.FALSE_FAULT, fault)

    def _stop_if_wrong(self) -> None:
        if self.outcome.wrongs:
            raise Decided

    def _hear(self, _: bytes) -> None:
        """`watch on` tells of a fault as it is listed, even one that is gone by the next look."""
        unasked = self.simulation.unasked
        for line in unasked:
            if line.startswith("! fault="):
                self.listed_at_ms.setdefault(parse_pairs(line)["fault"], self.now_ms)
        unasked.clear()
