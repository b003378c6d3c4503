"""Supervisor for pin-controlled ROHM LED backlight drivers."""

__version__ = "0.1.0"
