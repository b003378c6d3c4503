"""The simulated board. It knows the board file, pins and I2C bytes, and nothing of the firmware."""

from .hardware import Hardware
from .rules import Violation

__all__ = ["Hardware", "Violation"]
