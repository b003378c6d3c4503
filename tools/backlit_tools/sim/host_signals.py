"""What a recording shows of the host's pins, the keys and the NTC, where a board has them."""

from collections.abc import Callable
from typing import NamedTuple

from backlit_tools.boardfile import Board
from backlit_tools.schema.model import Pin
from backlit_tools.sim.simulation import Simulation


class HostSignal(NamedTuple):
    read: Callable[[Simulation], float]
    is_wire: bool = True  # 0 or 1


def host_signals(board: Board) -> dict[str, HostSignal]:
    control = board.control
    signals = {}
    if (enable := control.enable) is not None:
        signals["host_enable"] = HostSignal(lambda sim: sim.wires.duty(enable) or 0)
    if (pwm := control.pwm) is not None:
        signals["host_pwm"] = HostSignal(lambda sim: sim.wires.duty(pwm) or 0, is_wire=False)
    if (fault := control.fault) is not None:
        signals["host_fault"] = HostSignal(lambda sim: int(not sim.wires.is_pulled_low(fault)))
    keys = {"button": control.button, "up": control.up, "down": control.down}
    keys |= zip(("encoder_a", "encoder_b"), control.encoder or (), strict=False)
    signals |= {name: _contact(pin) for name, pin in keys.items() if pin is not None}
    if "ntc" in board.sensors:
        signals["temperature"] = HostSignal(lambda sim: round(sim.hardware.temperature_c, 1), False)
        signals["limit"] = HostSignal(lambda sim: sim.program.backlight.limit, False)
    return signals


def _contact(pin: Pin) -> HostSignal:
    """A switch to ground, which the MCU pulls up."""
    return HostSignal(lambda sim: int(sim.wires.level(pin) is not False))
