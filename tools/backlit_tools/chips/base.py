"""What general code may ask of any driver. A chip's file overrides what differs."""

from collections.abc import Mapping
from dataclasses import dataclass

from ..circuit.choices import Choice
from ..circuit.formulas import Spread, divider_gain, parallel
from ..circuit.review import Review
from ..circuit.standard import Rounding
from ..schema.model import Board, Pin
from ..schema.pins import PinReader
from ..schema.quantities import show
from ..schema.section import Section

Range = tuple[float, float]


@dataclass(frozen=True)
class Circuit:
    """What has been read of a board file by the time that its parts are."""

    topology: str | None
    has_dac: bool
    pins: Mapping[str, Pin]


@dataclass(frozen=True)
class Wire:
    signal: str
    to: str
    note: str = ""


def divider_text(top: float, bottom: float) -> str:
    return f"{show(top, 'Ω', 4)} over {show(bottom, 'Ω', 4)}"


class Chip:
    """The class says how a board file is read. An instance is the chip on one board."""

    # Its keys in a board file.
    name: str
    ordering_code: str  # a pattern for the name with any package and packing suffix
    channels = 8
    efficiency = 0.8  # as in the datasheet's worked example
    topologies: tuple[str, ...] = ("boost",)
    required_parts: tuple[str, ...] = ()
    optional_parts: tuple[str, ...] = ()
    key_notes: Mapping[str, str] = {}  # comments for its own keys in a new file
    offered_keys: Mapping[str, str] = {}  # by dotted key, lines that a new file has as comments

    # Its pins.
    enable_pin: str
    fault_pins: tuple[str, ...] = ()
    has_zones = False
    analog_pin: str | None = None
    regulator_pin: str | None = None  # the one that a `reg` tap watches
    led_pin = "LED"
    supply_pin = "VCC"

    # Its limits; None where there is none, or it is not known.
    supply_v: Range | None = None
    can_have_own_supply = True  # False where it senses the coil's current against its supply
    logic_high_v: Range | None = None
    inputs_stay_under_supply = False
    pwm_hz: Range | None = None
    shortest_high_s = 0.0  # where `pwm_hz` does not already allow for it
    regulator_v = 0.0  # at most
    sink_drop_v = Spread(0, 0, 0)  # from a string's end to its pin
    gentler_start: tuple[tuple[str, Rounding], ...] = ()  # parts that lessen a start's flash
    headings: Mapping[str, str] = {}  # of its datasheet, by topic

    def __init__(self, board: Board) -> None:
        self.board = board
        self.parts = board.parts

    @classmethod
    def read_pins(cls, pins: PinReader, channels: int | None, dimming: Section) -> str | None:
        """Read the pins for this many channels in use. Returns `dimming.input`, if it has one."""
        pins.read(cls.enable_pin)
        for key in cls.fault_pins:
            pins.read(key, default=None)
        return cls.read_dimming_pins(pins, channels, dimming)

    @classmethod
    def read_dimming_pins(
        cls, pins: PinReader, channels: int | None, dimming: Section
    ) -> str | None:
        pins.read("pwm")
        return None

    @classmethod
    def require_parts(cls, table: Section, circuit: Circuit) -> None:
        """Refuse a file without those of the optional parts that its circuit needs."""

    @classmethod
    def read_own_table(cls, top: Section, circuit: Circuit) -> dict[str, float]:
        """The [driver] table, for a chip that takes one."""
        return {}

    # Laws.

    @property
    def pwm_pins(self) -> list[str]:
        """The keys of the pins that carry the dimming waveform."""
        return ["pwm"]

    @property
    def joined_pins(self) -> list[str]:
        """The keys of pins that are rightly on one GPIO."""
        return []

    @property
    def channels_used(self) -> int:
        return self.board.leds.strings * self.board.leds.channels

    @property
    def channel_a(self) -> float:
        """One channel's share of its string's current, at level 100."""
        return self.board.leds.current / self.board.leds.channels

    @property
    def vcc_v(self) -> Range:
        """The range of the chip's own supply."""
        supply = self.board.supply
        return supply.vcc or supply.vin_min, supply.vcc or supply.vin_max

    @property
    def pin_v(self) -> Spread:
        """Where the lowest LED pin regulates at level 100."""
        return Spread(0, 0, 0)

    @property
    def vout_v(self) -> Spread:
        leds, pin, drop = self.board.leds, self.pin_v, self.sink_drop_v
        return Spread(
            leds.series * (leds.vf - leds.vf_spread) + pin.least + drop.least,
            leds.series * leds.vf + pin.typical + drop.typical,
            leds.series * (leds.vf + leds.vf_spread) + pin.most + drop.most,
        )

    @property
    def highest_output_v(self) -> float:
        """What VOUT may reach with a string open, as far as the board file tells."""
        return max(self.vout_v.most, self.board.supply.vin_max)

    @property
    def leak_rise_v(self) -> float:
        """How much of `highest_output_v` is owed to the leakage of the chip's OVP pin."""
        return 0

    @property
    def knee_v(self) -> float:
        """Below this a whole string carries no current."""
        leds = self.board.leds
        return leds.series * self.parts.get("v_knee", 2.4 if leds.vf >= 3 else 0.75 * leds.vf)

    @property
    def dac_source(self) -> tuple[float, float]:
        """The highest open-circuit voltage and the resistance of the DAC with its divider."""
        dac = self.board.dac
        assert dac
        volts = dac.vdd * 4095 / 4096
        if dac.top and dac.bottom:
            return volts / divider_gain(dac.top, dac.bottom), parallel(dac.top, dac.bottom)
        return volts, 0

    def check_own(self, review: Review) -> None:
        """Whatever the general checks do not cover, such as its straps."""

    def check_dimmest(self, review: Review, dimming_ratio: float) -> None:
        """What depends on how little light the firmware can make."""

    def choose_circuit(self) -> list[Choice]:
        """For `backlit new`: the straps, pins and other keys that suit the panel."""
        return []

    # Wiring.

    def string_pins(self, string: int) -> str:
        """The pins under one string, which is counted from 1."""
        joined = self.board.leds.channels
        numbers = range((string - 1) * joined + 1, string * joined + 1)
        return "+".join(f"{self.led_pin}{number}" for number in numbers)

    def strapped_high_to(self, key: str) -> str:
        return self.regulator_pin or "VREG"

    def pin_note(self, key: str) -> str:
        """For a GPIO that is neither a PWM nor a fault pin."""
        return "output"

    def dac_path(self) -> list[str]:
        """What lies between the DAC and the analog pin."""
        dac = self.board.dac
        return [divider_text(dac.top, dac.bottom)] if dac and dac.top and dac.bottom else []

    def fixed_analog_wires(self) -> list[Wire]:
        """The analog pin on a board with no DAC."""
        return []

    def own_wires(self) -> list[Wire]:
        """Unused channels, and whatever else the board file implies."""
        return []
