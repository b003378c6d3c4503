"""Plays seeded trials on a simulated board, and judges the firmware from outside.

`kinds` lists the trials, `healthy` and `faults` play them on a `bench`, and `tally` counts.
"""
