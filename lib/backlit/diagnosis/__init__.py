"""Readings in, findings out. Nothing here moves a pin."""
