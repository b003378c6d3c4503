"""Build the firmware for one board, and put it on the MCU."""

from .build import build_tree

__all__ = ["build_tree"]
