"""Simulated hardware, and the firmware running on it."""
