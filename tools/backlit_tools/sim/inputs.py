"""`@input`: what the display's host, a hand and the daylight do to the board."""

import random
from collections.abc import Callable

from backlit_tools.errors import BacklitError
from backlit_tools.schema.model import Pin
from backlit_tools.sim.hardware import Hardware
from backlit_tools.sim.simulation import Simulation
from backlit_tools.sim.steps import Runner, Step, quantity, time_ms, volts, with_units
from backlit_tools.sim.world import change

_LEVELS = {"1": True, "high": True, "on": True, "0": False, "low": False, "off": False}
_PERCENT_UNITS = {"": 0.01, "%": 0.01}
_HERTZ_UNITS = {"": 1.0, "hz": 1.0, "khz": 1e3, "mhz": 1e6}
_USUAL_PWM_HZ = 1000.0
_USUAL_PRESS_MS = 100.0
_USUAL_CLICK_MS = 40.0
_MOST_CLICKS = 1000

# Makers of small switches and encoders promise about this much.
_KEY_BOUNCE_MS = 10.0
_ENCODER_BOUNCE_MS = 2.0
_RELEASE_MS = 50.0  # a finger is off a key for at least this long


def input_directive(words: list[str], spare: Hardware) -> Step:
    name, *rest = [word.lower() for word in words] or [""]
    if name not in _INPUTS:
        raise BacklitError(f"@input takes one of {', '.join(_INPUTS)}, such as `@input enable 1`")
    return _INPUTS[name](name, rest, spare)


def _enable(name: str, words: list[str], spare: Hardware) -> Step:
    pin = _pin(name, spare)
    level = _LEVELS.get(" ".join(words))
    if level is None:
        raise BacklitError("@input enable takes 1 or 0")
    return lambda runner: runner.simulation.wires.drive(pin, level)


def _pwm(name: str, words: list[str], spare: Hardware) -> Step:
    pin = _pin(name, spare)
    words = with_units(words)
    duty = quantity(words[:1], _PERCENT_UNITS)
    frequency_hz = quantity(words[1:], _HERTZ_UNITS) if words[1:] else _USUAL_PWM_HZ
    if duty is None or frequency_hz is None or not (0 <= duty <= 1 <= frequency_hz <= 1e6):
        raise BacklitError(
            "@input pwm takes a duty from 0 to 100%, and then perhaps 1Hz to 1MHz: 40% 1kHz"
        )
    return lambda runner: runner.simulation.wires.pulse(pin, duty, frequency_hz)


def _key(name: str, words: list[str], spare: Hardware) -> Step:
    pin = _pin(name, spare)
    held_ms = time_ms(words) if words else _USUAL_PRESS_MS
    if not held_ms:
        raise BacklitError(f"@input {name} takes how long it is held, up to 24h, such as 100ms")

    def press(runner: Runner) -> None:
        for is_closed, ms in ((True, held_ms), (False, _RELEASE_MS)):
            _move_contact(runner.simulation, pin, is_closed, min(_KEY_BOUNCE_MS, ms / 2))
            runner.let_time_pass(ms)

    return press


def _encoder(name: str, words: list[str], spare: Hardware) -> Step:
    pins = spare.board.control.encoder
    if pins is None:
        raise _absent(name)
    clicks = quantity(words[:1], {"": 1}) or 0.0
    total_ms = time_ms(words[1:]) if words[1:] else abs(clicks) * _USUAL_CLICK_MS
    if not (total_ms and clicks.is_integer() and 0 < abs(clicks) <= _MOST_CLICKS):
        raise BacklitError(
            f"@input encoder takes 1 to {_MOST_CLICKS} clicks, negative for down, "
            "and then perhaps the time for them all: -3 200ms"
        )
    leading, trailing = pins if clicks > 0 else reversed(pins)
    click = ((leading, True), (trailing, True), (leading, False), (trailing, False))
    quarter_ms = total_ms / abs(clicks) / len(click)

    def turn(runner: Runner) -> None:
        for pin, is_closed in click * abs(int(clicks)):
            bounce_ms = min(_ENCODER_BOUNCE_MS, quarter_ms / 2)
            _move_contact(runner.simulation, pin, is_closed, bounce_ms)
            runner.let_time_pass(quarter_ms)

    return turn


def _knob(_: str, words: list[str], spare: Hardware) -> Step:
    position = quantity(words, _PERCENT_UNITS)
    if position is None:
        raise BacklitError("@input knob takes a position from 0 to 100%, such as 30%")
    return change(spare, lambda hardware: hardware.set_knob(position))


def _ambient(_: str, words: list[str], spare: Hardware) -> Step:
    sensor_v = volts(words)
    if sensor_v is None:
        raise BacklitError("@input ambient takes the light sensor's voltage, such as 1.2V")
    return change(spare, lambda hardware: hardware.set_ambient(sensor_v))


_INPUTS: dict[str, Callable[[str, list[str], Hardware], Step]] = {
    "enable": _enable,
    "pwm": _pwm,
    "button": _key,
    "up": _key,
    "down": _key,
    "encoder": _encoder,
    "knob": _knob,
    "ambient": _ambient,
}
INPUT_NAMES = tuple(_INPUTS)


def _pin(name: str, spare: Hardware) -> Pin:
    pin: Pin | None = getattr(spare.board.control, name)
    if pin is None:
        raise _absent(name)
    return pin


def _absent(name: str) -> BacklitError:
    return BacklitError(f"@input: this board has no control.{name}")


def _move_contact(simulation: Simulation, pin: Pin, is_closed: bool, bounce_ms: float) -> None:
    """Close or open a switch to ground. The same seed and script give the same bounce."""
    draw = random.Random(f"{simulation.hardware.seed} {pin} {simulation.now_us}")
    bounces_us = [round(draw.uniform(0, bounce_ms) * 1000) for _ in range(2 * draw.randint(1, 5))]
    for after_us in [0, *sorted(bounces_us)]:
        simulation.wires.drive(pin, False if is_closed else None, after_us)
        is_closed = not is_closed
