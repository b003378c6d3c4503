"""Steps that many tests begin or end with."""

from .emulator.pico import Pico


def boot(board, image):
    pico = Pico(board, image)
    pico.wait_for_boot()
    return pico


def light_up(pico, level):
    pico.command(f"on {level} 0")
    pico.wait_for_status(state="on", level=str(level))
    pico.wait(30)


def is_dark_since(pico, since_ns):
    records = [pin.record for pin in pico.pins.controls.values()]
    return not any(record.level_at(since_ns) or record.rises(since_ns) for record in records)
