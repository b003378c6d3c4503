"""Runs on the Pico: Backlit as a library, with no console. It says what the heap holds once lit."""

import gc
import sys

from backlit_board import BOARD

from backlit.backlight import Backlight

port_module = __import__("backlit.ports." + sys.implementation.name, None, None, ["Port"])
backlight = Backlight(BOARD, port_module.Port(BOARD))
backlight.on(60, 0)
while backlight.state != "on":
    backlight.tick()
for _ in range(100):
    backlight.tick()
gc.collect()
print("! heap", gc.mem_alloc())
backlight.close()
