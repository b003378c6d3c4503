"""Whether each GPIO is used once, can do its job, and can be reached."""

from collections.abc import Callable, Iterable
from itertools import combinations

from ...chips import Chip
from ...circuit.review import Review, Rule
from ...schema.gpio import GPIO_COUNTS
from ...schema.model import STRAPS, Board, Pin
from ..wiring import control_pins, pin_name

_PICO_HEADER = (*range(23), 26, 27, 28)
_SMALL_PACKAGE_GPIOS = 30  # an RP2040 or RP2350A; the RP2350B has 48
_ADC_PINS_SMALL, _ADC_PINS_LARGE = range(26, 30), range(40, 48)


def check(review: Review, chip: Chip) -> None:
    gpios = _Gpios(review, chip)
    gpios.check_used_once()
    if review.board.mcu.type in GPIO_COUNTS:
        gpios.check_pwm_outputs()
        gpios.check_i2c()
        gpios.check_uart()
        gpios.check_pwm_input()
        gpios.check_adc()
        gpios.check_header()
    elif review.board.control.pwm is not None:
        review.add(
            Rule("pwm-input", "Backlit: the host's pins"),
            "control.pwm",
            "Only an RP2040 or RP2350 has the counter that measures the host's duty.",
            "generic",
            "RP2040 or RP2350",
            "Use one of those, or filter the PWM into a voltage for taps.knob",
        )


def _uses(board: Board) -> dict[str, Pin]:
    """Every key that names a GPIO."""
    inputs = board.taps | board.sensors
    return {
        **{f"pins.{key}": pin for key, pin in board.pins.items() if pin not in STRAPS},
        **{f"control.{key}": pin for key, pin in control_pins(board).items()},
        **{f"taps.{name}.pin": tap.pin for name, tap in inputs.items() if tap.pin is not None},
    }


def _slice(gpio: int) -> int:
    return (gpio >> 1) & 7 if gpio < 32 else 8 + ((gpio >> 1) & 3)


def _uart(gpio: int) -> int:
    return (gpio + 4) >> 3 & 1


def _one_of(choices: Iterable[str]) -> str:
    *others, last = choices
    return f"{', '.join(others)} or {last}" if others else last


class _Gpios:
    def __init__(self, review: Review, chip: Chip) -> None:
        self._review, self._board = review, review.board
        self._uses = _uses(review.board)
        for key in chip.joined_pins[1:]:
            del self._uses[f"pins.{key}"]
        self._timed = chip.pwm_pins + (["sync"] if "sync" in self._board.pins else [])
        self._mcu = self._board.mcu.type.upper()

    def check_used_once(self) -> None:
        owners: dict[Pin, str] = {}
        for key, pin in self._uses.items():
            if (owner := owners.setdefault(pin, key)) != key:
                name, rule = pin_name(self._board, pin), Rule("pin-twice", "Backlit: pins")
                problem = f"{name} is also used by {owner}."
                self._review.add(rule, key, problem, name, "one use", "Give each its own GPIO")

    def check_pwm_outputs(self) -> None:
        pins = self._board.pins
        for first, second in combinations(self._timed, 2):
            one, other = int(pins[first]), int(pins[second])
            if one == other or _slice(one) != _slice(other):
                continue
            if one % 2 == other % 2:
                reason = "they are one output"
            elif second == "sync":
                reason = "they cannot have two frequencies"
            elif self._board.dimming.phase == "staggered":
                reason = "they cannot be staggered"
            else:
                continue
            shared = f"PWM slice {_slice(one)} with pins.{first}, GP{one}"
            self._review.add(
                Rule("pwm-slice", f"{self._mcu}: PWM"),
                f"pins.{second}",
                f"GP{other} shares {shared}, so {reason}.",
                f"slice {_slice(one)}",
                "one use",
                f"Move it to {self._offer(f'pins.{second}', self._has_idle_slice)}",
            )

    def check_i2c(self) -> None:
        pins = self._board.pins
        if "sda" not in pins:
            return
        sda, scl = int(pins["sda"]), int(pins["scl"])
        if sda % 2 or scl % 4 != sda % 4 + 1:
            pair = self._offer_pair("pins.sda", "pins.scl", step=2)
            self._review.add(
                Rule("i2c-pins", f"{self._mcu}: GPIO functions"),
                "pins.sda",
                f"GP{sda} and GP{scl} are not SDA and SCL of one I2C controller.",
                f"GP{sda} and GP{scl}",
                pair,
                f"Use a pair such as {pair}",
            )

    def check_uart(self) -> None:
        control = self._board.control
        if control.tx is None or control.rx is None:
            return
        tx, rx = int(control.tx), int(control.rx)
        is_one_uart = _uart(tx) == _uart(rx)
        if is_one_uart and (tx % 4, rx % 4) == (0, 1):
            return
        rule = Rule("uart-pins", f"{self._mcu}: GPIO functions")
        problem = f"GP{tx} and control.rx, GP{rx}, are not TX and RX of one UART."
        if self._mcu == "RP2350" and is_one_uart and (tx % 2, rx % 2) == (0, 1):
            rule = Rule(rule.check, rule.source, "warning")
            problem = f"GP{tx} and GP{rx} need the UART's second routing, which a runtime may lack."
        pair = self._offer_pair("control.tx", "control.rx", step=4)
        remedy = f"Use a pair such as {pair}"
        self._review.add(rule, "control.tx", problem, f"GP{tx} and GP{rx}", pair, remedy)

    def check_pwm_input(self) -> None:
        if self._board.control.pwm is None:
            return
        gpio = int(self._board.control.pwm)
        if gpio % 2 == 0:
            problem = f"GP{gpio} cannot measure a duty: only a PWM slice's odd GPIO can."
        elif driver := self._driver_of_slice(gpio):
            problem = f"GP{gpio} cannot measure a duty: its PWM slice drives pins.{driver}."
        else:
            self._check_spare_counter(gpio)
            return
        offer = self._offer("control.pwm", lambda pin: pin % 2 == 1 and self._has_idle_slice(pin))
        rule = Rule("pwm-input", f"{self._mcu}: PWM")
        self._review.add(rule, "control.pwm", problem, f"GP{gpio}", offer, f"Move it to {offer}")

    def _check_spare_counter(self, gpio: int) -> None:
        """On CircuitPython a second slice is the clock, and claiming it takes its odd GPIO."""
        spare = [pin for pin in self._free() if pin % 2 and pin in _PICO_HEADER]
        if not any(self._has_idle_slice(pin) and _slice(pin) != _slice(gpio) for pin in spare):
            self._review.add(
                Rule("pwm-input", "Backlit: the host's pins", "warning"),
                "control.pwm",
                "On CircuitPython it also needs an unused odd GPIO on another idle PWM slice.",
                "none",
                "one",
                "Move a key or a fault pin to an even GPIO, or use MicroPython",
            )

    def check_adc(self) -> None:
        able = _ADC_PINS_LARGE if self._is_large_package else _ADC_PINS_SMALL
        part = f"an {self._mcu}{'B' if self._is_large_package else ''}"
        for key, pin in self._uses.items():
            if key.startswith("taps.") and pin not in able:
                offer = self._offer(key, lambda gpio: gpio in able)
                self._review.add(
                    Rule("adc-pin", f"{self._mcu}: ADC"),
                    key,
                    f"GP{pin} has no ADC; on {part} only GP{able[0]} to GP{able[-1]} have.",
                    f"GP{pin}",
                    offer,
                    f"Move it to {offer}, or to an ADC on the bus",
                )

    def check_header(self) -> None:
        for key, pin in self._uses.items():
            if pin not in _PICO_HEADER:
                self._review.add(
                    Rule("pico-header", "Raspberry Pi Pico: pinout", "warning"),
                    key,
                    f"A Pico's header lacks GP{pin}.",
                    f"GP{pin}",
                    "GP0 to GP22, GP26 to GP28",
                    "On a Pico, move it to one of GP0 to GP22 or GP26 to GP28",
                )

    @property
    def _is_large_package(self) -> bool:
        return any(int(pin) >= _SMALL_PACKAGE_GPIOS for pin in self._uses.values())

    def _driver_of_slice(self, gpio: int) -> str | None:
        pins = self._board.pins
        return next((key for key in self._timed if _slice(int(pins[key])) == _slice(gpio)), None)

    def _has_idle_slice(self, gpio: int) -> bool:
        return self._driver_of_slice(gpio) is None

    def _free(self, *moving: str) -> list[int]:
        taken = {pin for key, pin in self._uses.items() if key not in moving}
        there = range(GPIO_COUNTS[self._board.mcu.type]) if self._is_large_package else _PICO_HEADER
        return [gpio for gpio in there if gpio not in taken]

    def _offer(self, key: str, is_able: Callable[[int], bool]) -> str:
        names = [f"GP{gpio}" for gpio in self._free(key) if is_able(gpio)]
        return _one_of(names or ["such a GPIO, once you have freed one"])

    def _offer_pair(self, first: str, second: str, step: int) -> str:
        """The free pair nearest to where it is now. A pair starts at every `step` GPIOs."""
        free, now = self._free(first, second), int(self._uses[first])
        starts = [gpio for gpio in free if gpio % step == 0 and gpio + 1 in free]
        start = min(starts, key=lambda gpio: abs(gpio - now), default=0)
        return f"GP{start} and GP{start + 1}"
