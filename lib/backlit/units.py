"""The scales and numberings that every room shares. The loop uses small integers only."""

FULL_LEVEL = 10000  # levels are in hundredths
FULL_DUTY = 65535
UNKNOWN = -1  # a reading that is missing or stale

# A tap's place in a list of readings. The eight strings come first.
VOUT = 8
VIN = 9
REG = 10
KNOB = 11
AMBIENT = 12
NTC = 13
