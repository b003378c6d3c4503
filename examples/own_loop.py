"""Drive a backlight from your own MicroPython loop: fade in, dim, and switch off.

Copy backlit_board.py from `backlit build` beside it. See docs/flashing.md.
"""

from time import sleep_ms, ticks_diff, ticks_ms

from backlit_board import BOARD

from backlit.backlight import Backlight
from backlit.ports.micropython import Port


def run_for(backlight: Backlight, duration_ms: int) -> None:
    started_ms = ticks_ms()
    while ticks_diff(ticks_ms(), started_ms) < duration_ms:
        backlight.tick()
        sleep_ms(1)  # your own work goes here, a millisecond or two at a time


def main() -> None:
    backlight = Backlight(BOARD, Port(BOARD))
    try:
        backlight.on(80, fade_ms=300)
        while backlight.state in ("waiting", "starting"):
            run_for(backlight, 10)
        run_for(backlight, 700)
        backlight.set(10, fade_ms=200)
        run_for(backlight, 700)
        if backlight.faults:
            print("Faults:", backlight.faults)
        backlight.off()
        while backlight.state not in ("off", "locked"):
            run_for(backlight, 10)
    finally:
        backlight.close()  # MicroPython leaves pins as they are, on Ctrl-C too


main()
