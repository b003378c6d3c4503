"""What the tests of faults share. They judge by the console and the simulated hardware alone."""

from itertools import count

from backlit_tools.sim.hardware.tolerances import Draw
from backlit_tools.sim.pins import duty_of
from rig import ENABLE_PINS, STRINGS, variant, wait_until

ISOLATING_CHIPS = ("bd93942f", "bd9420f", "bd81a24", "bd6142amuv")  # they drop an open string
GROUND_TELLING_CHIPS = ("bd93942f", "bd9420f", "bd81a24")  # they latch off for a grounded pin


def faults(simulation):
    return set(simulation.status()["faults"].split(",")) - {"none"}


def state(simulation):
    return simulation.status()["state"]


def log(simulation):
    *lines, closing = simulation.command("log")
    assert closing == "ok"
    return lines


def break_string(simulation, kind, string):
    simulation.hardware.inject(kind, string, *([3] if kind == "short" else []))


def true_names(kind, string):
    names = {f"led-{kind}:{string}"}
    return names if kind == "short" else names | {f"led-open-or-ground:{string}"}


def wait_for_fault(simulation, limit_ms=1000):
    wait_until(simulation, lambda: simulation.program.backlight.faults, limit_ms)
    return faults(simulation)


def reported(simulation):
    """Every fault that `watch on` has streamed."""
    return {line.split("=")[1] for line in simulation.unasked if line.startswith("! fault=")}


def enable_pin(simulation):
    return ENABLE_PINS[simulation.board.chip]


def is_enabled(simulation):
    return simulation.pin_signals()[enable_pin(simulation)] is True


def is_safe(simulation):
    return not any(map(duty_of, simulation.pin_signals().values()))


def record_pins(simulation, only=None):
    """A list that gathers (milliseconds, pin, signal) at every change of a control pin."""
    changes = []

    def note(time_ns, name, signal):
        if only in (None, name):
            changes.append((time_ns / 1e6, name, signal))

    simulation.pin_listeners.append(note)
    return changes


def has_risen(changes):
    return any(duty_of(signal) for _, _, signal in changes)


def record_enable(simulation):
    """Two lists that gather the milliseconds at which the enable pin rises, and falls."""
    rises, falls = [], []
    pin, was_high = enable_pin(simulation), is_enabled(simulation)

    def note(time_ns, name, signal):
        nonlocal was_high
        if name == pin and bool(signal) != was_high:
            was_high = not was_high
            (rises if was_high else falls).append(time_ns / 1e6)

    simulation.pin_listeners.append(note)
    return rises, falls


def record_light(simulation):
    lights = []
    simulation.observers.append(lambda _: lights.append(simulation.hardware.light))
    return lights


def pass_quickly(simulation, seconds):
    """Let the firmware's clock run a hundred times too fast."""
    for _ in range(round(seconds)):
        simulation.jump_ticks(990)
        simulation.wait(10)


def seed_that_reads(chip, reading, is_so):
    """The first tolerance draw whose chip follows this reading of an ambiguous datasheet."""
    board = variant(chip)
    return next(seed for seed in count() if Draw(board, seed).reading(reading, True) == is_so)


def with_taps(chip, *kept, **changes):
    """A board with only these taps, and a bleeder in place of a `reg` tap's divider."""
    names = variant(chip).taps
    taps = {name: None for name in names if name not in kept} if kept else None
    if "reg" in names:
        changes["parts"] = {"r_reg_bleed": "94k"}
    return variant(chip, taps=taps, **changes)


def led_taps(chip):
    return [f"led{string}" for string in range(1, STRINGS[chip] + 1)]


def with_strings(chip, strings):
    changes = {"leds": {"strings": strings}}
    if chip == "bd81a24":
        unused = 4 - strings
        straps = ("low", "high")
        changes["pins"] = {"leden1": straps[unused & 1], "leden2": straps[unused >> 1]}
    return variant(chip, taps=dict.fromkeys(led_taps(chip)[strings:]), **changes)
