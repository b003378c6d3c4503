"""The part of `selftest` that looks at the host's pins, the keys and the sensors."""

from backlit.control.reading import supply_mv
from backlit.light.curve import FULL_LIGHT
from backlit.units import AMBIENT, KNOB, NTC

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Callable, Iterator

    from backlit.ports.interface import Board
    from backlit.sensing.taps import Taps
    from backlit.supervision.wishes import Wishes

    # A part, its reading, and advice: empty if it passes, and None if no reading could be wrong.
    Finding = tuple[str, str, str | None]

_OVER_SUPPLY = 1.05  # the supply's tolerance, and the ADC's
_NO_READING = "its ADC gives no reading"
_STUCK = "closed; let go of it, or check that it connects its pin to ground only while pressed"


def findings(
    board: "Board", readers: "dict[str, Callable[[], int]]", taps: "Taps", wishes: "Wishes"
) -> "Iterator[Finding]":
    if "enable" in readers:
        yield "control.enable", "high" if readers["enable"]() else "low", None
    if "pwm" in readers:
        yield "control.pwm", "%.1f%%" % (100 * readers["pwm"]() / FULL_LIGHT), None
    for name in ("button", "up", "down"):
        if name in readers:
            yield name, "", "" if readers[name]() else _STUCK
    if "encoder" in readers:
        advice = (
            "a contact is closed; turn it to a click, or check that ground is on its common pin"
        )
        yield "encoder", "", "" if readers["encoder"]() else advice
    if KNOB in taps.by_index:
        yield _knob(taps.mean_mv[KNOB], supply_mv(board, "knob"))
    if AMBIENT in taps.by_index:
        mv = taps.mean_mv[AMBIENT]
        yield ("ambient", "", _NO_READING) if mv < 0 else ("ambient", "%.2f V" % (mv / 1000), None)
    if NTC in taps.by_index:
        yield _ntc(taps.mean_mv[NTC], supply_mv(board, "ntc"), wishes.temperature_tenths)


def _knob(mv: int, full_mv: int) -> "Finding":
    if mv < 0:
        return "knob", "", _NO_READING
    advice = "above its ADC's supply; check what its ends are wired to"
    return "knob", "%d%%" % round(100 * mv / full_mv), advice if mv > _OVER_SUPPLY * full_mv else ""


def _ntc(mv: int, full_mv: int, tenths: "int | None") -> "Finding":
    if mv < 0:
        return "ntc", "", _NO_READING
    if tenths is not None:
        return "ntc", "%.1f C" % (tenths / 10), ""
    if mv > full_mv / 2:
        advice = "open; check the NTC and its wire to ground"
    else:
        advice = "shorted; check the NTC, and that `top` goes to the ADC's supply"
    return "ntc", "%.2f V" % (mv / 1000), advice
