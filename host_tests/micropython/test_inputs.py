"""With every input in use, the loop makes no garbage."""

from core.control.product import board_with_everything

from .bench import Bench
from .test_allocation import SET_UP


def test_following_every_input_allocates_nothing(start_interpreter):
    board = board_with_everything("bd81a24")
    mcu, control = Bench(board), board.control
    low_pins = set()
    for pin in (control.enable, control.button, control.up, control.down, *control.encoder):
        mcu.inputs[pin] = lambda pin=pin: pin not in low_pins
    knob, ambient = board.sensors["knob"].pin, board.sensors["ambient"].pin
    mcu.analog_shares |= {knob: 0.0, ambient: 0.3}
    interpreter = start_interpreter(mcu)
    interpreter.run(f"values = {board.values()}{SET_UP}run_until_on()")

    def status_after(passes):
        interpreter.run(f"run_locked({passes})")
        interpreter.type(b"status\r")
        interpreter.run("run_locked(40)")
        return interpreter.take_console()

    status_after(20)
    mcu.analog_shares[ambient] = 0.95
    assert b"target=100 " in status_after(50)
    mcu.high_shares[control.pwm] = 0.5
    assert b"target=76." in status_after(190)
    mcu.analog_shares[knob] = 1.0
    assert b"target=100 " in status_after(50)
    low_pins.add(control.down)
    assert b"target=95 " in status_after(25)
    low_pins.clear()
    for pin in reversed(control.encoder * 2):
        low_pins ^= {pin}
        interpreter.run("run_locked(1)")
    assert b"target=93 " in status_after(1)
    mcu.hardware.set_temperature(80)
    assert b"limit=100" not in status_after(120)
    mcu.hardware.set_temperature(100)
    assert b"faults=hot" in status_after(350)
    low_pins |= {control.enable, control.button}
    assert b"wait=enable" in status_after(25)
