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
) -> None:
    control = board.get("control", {})
    sensors = board.get("sensors", {})
    if "enable" in control:
        from backlit.control.host_enable import HostEnable

        add_poll(HostEnable(port.input(control["enable"], "down"), wishes).poll)
    if "pwm" in control:
        from backlit.control.host_pwm import HostPwm

        counter = port.high_time(control["pwm"])
        add_poll(HostPwm(counter, wishes, dimmer, "enable" not in control).poll)
    if "fault" in control:
        from backlit.control.host_fault import HostFault

        add_chore(HostFault(port.open_drain(control["fault"]), listed).tick, _TURN_MS)
    if "button" in control:
        from backlit.control.button import Button

        add_chore(Button(port.input(control["button"]), wishes).tick, _TURN_MS)
    for name in ("up", "down"):
        if name in control:
            from backlit.control.key import Key

            add_chore(Key(port.input(control[name]), wishes, name == "up").tick, _TURN_MS)
    if "encoder" in control:
        from backlit.control.encoder import Encoder

        first, second = control["encoder"]
        add_poll(Encoder(port.input(first), port.input(second), wishes).poll)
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
