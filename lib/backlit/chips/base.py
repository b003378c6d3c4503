"""What a driver asks of its host. Each chip works these out, at worst case, from its board."""

import math

from backlit.chips.looks import ANY_DRIVER

TYPE_CHECKING = False
if TYPE_CHECKING:
    from backlit.ports.interface import Board

RESISTOR_TOLERANCE = 0.01
COLD_RISE_V = 0.22  # of one LED, from 25 down to -30 °C at 4 mV/K

# What a low fault pin can mean.
FLAG_POWER = 1  # overvoltage, overcurrent or heat
FLAG_LED = 2  # an LED or the output is open or shorted


class Chip:
    name = ""
    supply_min_v = 0.0
    supply_max_v = 0.0

    # Pins, by their names in the board file. Those that it straps or leaves out are skipped.
    enable_pin = ""
    high_pins: tuple[str, ...] = ()  # raised before enable, lowered after PWM stops
    low_pins: tuple[str, ...] = ()
    pwm_pins: tuple[str, ...] = ("pwm",)  # one for each zone
    fault_pins: tuple[tuple[str, int], ...] = ()
    sync_hz = 0.0  # a clock on the `sync` pin, from before enable until after it
    strings_per_zone = 8

    # PWM limits.
    pwm_hz = (50, 100_000)  # where the datasheet gives no range
    shortest_high_s = 0.0
    shortest_low_s = 0.0
    longest_low_s = 0.0  # 0: PWM may stay low, so level 0 leaves the chip enabled

    # The analog pin: a channel's current is `zero_v_a + a_per_v * volts`.
    fixed_a = 0.0  # with no DAC
    zero_v_a = 0.0
    a_per_v = 0.0
    analog_min_v = 0.0
    analog_max_v = 99.0
    analog_load = (0.0, 1e12)  # what a DAC's divider sees: volts behind ohms
    least_a = 0.0  # the range of settings
    most_a = 99.0
    floor_a = 0.0  # where analog dimming ends, unless the board file says otherwise

    # The converter, on a chip that takes it for a fault if VOUT is late or sags.
    switching_hz = 0.0  # at its slowest
    count_s = 0.0  # a string is given up once its pin has been low for this, at the shortest
    sense_v = 0.0  # the lowest current limit: across `r_cs`,
    switch_a = 0.0  # or in the chip's own switch
    overrun_s = 0.0  # it switches on for this long after each pulse

    # Start-up and shutdown.
    start_s = 0.0  # start-up lasts at least this long,
    start_on_s = 0.0  # and until PWM has been high for this long,
    start_dead_s = 0.0  # not counting this much of each pulse,
    start_unseen_s = 0.0  # and this long unless the taps show it over
    start_free_s = 0.0  # the converter works whatever PWM does for at least this long,
    start_free_v = 0.0  # or until VOUT is here
    start_idle_s = 0.0  # pulses may do nothing for VOUT until then,
    start_window_s = 0.0  # and must do all the rest within this
    start_high_s = 0.0  # the shortest pulse of a start-up,
    first_high_s = 0.0  # and of its first period
    start_analog_v = 0.0
    first_low_a = 0.0  # flows while PWM is low, in the first period only
    drain_s = 0.0  # PWM keeps running for this long after enable falls
    restart_s = 0.0
    restart_reg_v = 0.0  # a `reg` tap under this ends the restart wait

    # What the taps show.
    looks: "tuple[tuple[int, int, float], ...]" = ANY_DRIVER  # see `looks.py`
    headroom_v = 0.2  # the least that the lowest LED pin regulates to,
    headroom_v_per_a = 0.0  # or this much for each ampere, if that is more
    pull_up_v = 0.0  # where the chip pulls a pin that it has given up as open
    drop_s = 0.0  # a string that fails for this long may be switched off
    ground_latch_s = 0.0  # a grounded pin stops the chip within this; 0 if it never does
    stops_only_for_ground = False  # an open string never stops it
    pin_limit_v = 0.0  # the chip isolates no string, but holds VOUT back at this pin voltage
    overvoltage_v = 0.0  # VOUT at the lowest trip point; 0 if that is not known
    discharges_vout = False  # a chip that stops by itself takes VOUT to zero, as a short would
    hunts_unused = False  # every start runs up to overvoltage, and may raise a flag

    def __init__(self, board: "Board") -> None:
        self.parts: dict[str, float] = board["parts"]
        self.joined: int = board["leds"].get("channels", 1)  # channels on each string
        self.capacitor_max = 1 + self.parts["capacitor_tolerance"]
        self.capacitor_min = 1 - self.parts["capacitor_tolerance"]

    def ovp_ratio(self) -> float:
        return 1 + self.parts["r_ovp_top"] / self.parts["r_ovp_bottom"]

    def regulator_decay_s(self, board: "Board", from_v: float, to_v: float) -> float:
        """The slowest fall of the regulator's capacitor, through all that loads it."""
        siemens = 1 / (1.35 * self.parts.get("r_reg_discharge", 1e6))
        tap = board["taps"].get("reg")
        lsp_ohms = self.parts.get("r_lsp_top", 0) + self.parts.get("r_lsp_bottom", 0)
        for ohms in (self.parts.get("r_reg_bleed"), tap and tap["top"] + tap["bottom"], lsp_ohms):
            if ohms:
                siemens += 1 / (ohms * (1 + RESISTOR_TOLERANCE))
        return self.parts["c_reg"] * self.capacitor_max / siemens * math.log(from_v / to_v)
