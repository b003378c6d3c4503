"""Pins, knobs and sensors that ask for light. Each is imported only if the board file names it."""

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Callable

    from backlit.faults import Faults
    from backlit.light.dimmer import Dimmer
    from backlit.ports.interface import Board, Port
    from backlit.sensing.taps import Taps
    from backlit.supervision.wishes import Wishes

_TURN_MS = 10


def add_inputs(
    board: "Board",
    port: "Port",
    wishes: "Wishes",
    dimmer: "Dimmer",
    taps: "Taps",
    listed: "Faults",
    add_poll: "Callable[[Callable[[], None]], None]",
    add_chore: "Callable[[Callable[[int], object], int], None]",
) -> "dict[str, Callable[[], int]]":
    """Return a way to read each pin, by its key, for `selftest`."""
    readers = {}
    control = board.get("control", {})
    sensors = board.get("sensors", {})
    if "enable" in control:
        from backlit.control.host_enable import HostEnable

        readers["enable"] = port.input(control["enable"], "down")
        add_poll(HostEnable(readers["enable"], wishes).poll)
    if "pwm" in control:
        from backlit.control.host_pwm import HostPwm

        counter = port.high_time(control["pwm"])
        host_pwm = HostPwm(counter, wishes, dimmer, "enable" not in control)
        readers["pwm"] = host_pwm.share
        add_poll(host_pwm.poll)
    if "fault" in control:
        from backlit.control.host_fault import HostFault

        add_chore(HostFault(port.open_drain(control["fault"]), listed).tick, _TURN_MS)
    if "button" in control:
        from backlit.control.button import Button

        readers["button"] = port.input(control["button"])
        add_chore(Button(readers["button"], wishes).tick, _TURN_MS)
    for name in ("up", "down"):
        if name in control:
            from backlit.control.key import Key

            readers[name] = port.input(control[name])
            add_chore(Key(readers[name], wishes, name == "up").tick, _TURN_MS)
    if "encoder" in control:
        from backlit.control.encoder import Encoder

        first, second = control["encoder"]
        encoder = Encoder(port.input(first), port.input(second), wishes)
        readers["encoder"] = encoder.is_at_click
        add_poll(encoder.poll)
    if control.get("timeout"):
        from backlit.control.timeout import Timeout

        add_chore(Timeout(round(control["timeout"] * 1000), wishes).tick, 2 * _TURN_MS)
    if "knob" in sensors:
        from backlit.control.knob import Knob

        add_chore(Knob(board, taps, wishes).tick, _TURN_MS)
    if "ambient" in sensors:
        from backlit.control.ambient import Ambient

        add_chore(Ambient(board, taps, wishes).tick, _TURN_MS)
    if "ntc" in sensors:
        from backlit.control.heat import Heat

        add_chore(Heat(board, taps, wishes, listed).tick, _TURN_MS)
    return readers
