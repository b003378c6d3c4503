"""The harsh world: how far a real board may be from its file. Each range is drawn evenly."""

Range = tuple[float, float]

# The LEDs. SPICE models of three Nichia white LEDs drop 1.72, 2.11 and 2.27 V at 5 uA.
KNEE_SHARE: Range = (0.55, 0.82)  # of vf, for the whole panel
STRING_KNEE_V: Range = (-0.1, 0.1)  # for each LED of one string
VF_BIN: Range = (0.93, 1.05)
TEMPCO_V_PER_K: Range = (-0.004, -0.002)
CELSIUS: Range = (-30.0, 85.0)
HOT_STRING_K: Range = (0.0, 20.0)

# What the wires to an ADC pick up.
NOISE_RMS_V = 0.005
OFFSET_V: Range = (-0.005, 0.005)  # for each input
SPIKE_V = 0.2
SPIKE_CHANCE = 0.001

TAP_RESISTOR_TOLERANCE = 0.02
LEAST_CERAMIC_SHARE = 0.5  # of the marked value, which a DC bias takes down
