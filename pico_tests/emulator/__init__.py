"""A Pico under rp2040py, with the simulated hardware on its pins. Start at `pico.Pico`."""

from .rebuild import prefer_rebuilt_core

prefer_rebuilt_core()  # before anything imports rp2040py
