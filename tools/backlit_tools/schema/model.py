"""A checked board file. Quantities are floats in base units; words are in lower case."""

from dataclasses import MISSING, Field, dataclass, field, fields, is_dataclass
from typing import Any

# A GPIO number, a strap ("high" or "low"), or on a generic MCU the runtime's own pin name.
Pin = int | str
FIRST_LEVEL = 50.0  # unless policy.level gives another
STRAPS = ("high", "low")
TOPOLOGIES = ("buck-boost", "boost", "buck")


@dataclass(frozen=True)
class Supply:
    vin: float
    vin_min: float
    vin_max: float
    topology: str  # "boost", "buck-boost" or "buck"
    efficiency: float
    vcc: float | None = None  # the chip's own supply, where it is not `vin`


@dataclass(frozen=True)
class Leds:
    strings: int
    series: int
    vf: float
    vf_spread: float
    current: float  # of one string, however many channels it has
    min_current: float | None
    channels: int = 1  # joined on each string
    vf_tempco: float = -0.003  # per LED and kelvin


@dataclass(frozen=True)
class Mcu:
    type: str  # "rp2040", "rp2350" or "generic"
    logic: float


@dataclass(frozen=True)
class Dac:
    address: int
    vdd: float
    top: float | None  # a divider has both resistors
    bottom: float | None


@dataclass(frozen=True)
class Adc:
    chip: str  # "ads1115" or "ads1015"
    vdd: float


@dataclass(frozen=True)
class Tap:
    """A divider into an ADC on the bus, or into the MCU's own ADC at `pin`."""

    address: int | None
    channel: int | None
    top: float
    bottom: float
    filter: float  # 0 with no capacitor
    pin: Pin | None = None


@dataclass(frozen=True)
class Sensor:
    """A knob, a light sensor or an NTC, at an ADC on the bus or at the MCU's `pin`."""

    address: int | None = None
    channel: int | None = None
    pin: Pin | None = None
    top: float | None = None  # of a divider; for an NTC, to the ADC's supply
    bottom: float | None = None
    filter: float | None = None
    points: tuple[tuple[float, float], ...] | None = None  # (volts, level), by rising volts
    r25: float | None = None
    beta: float | None = None


@dataclass(frozen=True)
class Thermal:
    derate: float  # °C
    off: float


@dataclass(frozen=True)
class Control:
    enable: Pin | None = None
    pwm: Pin | None = None
    fault: Pin | None = None
    button: Pin | None = None
    up: Pin | None = None
    down: Pin | None = None
    encoder: tuple[Pin, Pin] | None = None
    tx: Pin | None = None
    rx: Pin | None = None
    baud: int = 115_200
    timeout: float | None = None
    interrupt: bool = True


@dataclass(frozen=True)
class Dimming:
    frequency: float
    mode: str  # "hybrid", "pwm" or "analog"
    curve: str | float  # "cie1931", "linear" or a gamma
    fade: float
    phase: str  # "aligned" or "staggered"
    input: str | None  # the pin that dims, where the chip has a choice
    min_level: float | None = None
    max_level: float | None = None


@dataclass(frozen=True)
class Policy:
    boot: str  # "off", "on" or "last"
    level: float
    retries: int
    string_fault: str  # "continue" or "shutdown"
    watchdog: float | None
    recover: float | None = None  # None is never


@dataclass(frozen=True)
class Doubt:
    key: str
    message: str
    remedy: str


@dataclass(frozen=True)
class Board:
    name: str
    chip: str  # a key of `chips.CHIPS`
    supply: Supply
    leds: Leds
    parts: dict[str, float]  # those given, and always "capacitor_tolerance" (0.2 for 20%)
    mcu: Mcu
    pins: dict[str, Pin]  # those given, and every strap at its default
    dac: Dac | None
    adc: Adc
    taps: dict[str, Tap]  # "led1" to "led8", "vout", "vin", "reg"
    dimming: Dimming
    policy: Policy
    driver: dict[str, float] = field(default_factory=dict)  # a generic driver's limits, as given
    control: Control = Control()
    sensors: dict[str, Sensor] = field(default_factory=dict)  # "knob", "ambient", "ntc"
    thermal: Thermal | None = None  # with an NTC
    # Values that were read but are probably not what was meant. The firmware never sees them.
    doubts: tuple[Doubt, ...] = field(default=(), compare=False)

    def adc_supply_v(self, tap: Tap | Sensor) -> float:
        """Of the ADC that reads this input."""
        return self.adc.vdd if tap.pin is None else self.mcu.logic

    def values(self) -> dict[str, Any]:
        """The plain values that the firmware takes: nested dicts with the fields' names.

        A field that has a default here is left out while it has that value, so a board pays no
        memory for what it does not use. The firmware reads those with `.get`.
        """
        values = _plain(self)
        if self.control.tx is not None:
            values["control"]["baud"] = self.control.baud
        return values


def _plain(value: Any) -> Any:
    if isinstance(value, dict):
        return {key: _plain(item) for key, item in value.items()}
    if not is_dataclass(value):
        return value
    return {
        entry.name: _plain(getattr(value, entry.name))
        for entry in fields(value)
        if entry.compare and getattr(value, entry.name) != _default(entry)
    }


def _default(entry: Field[Any]) -> Any:
    return entry.default if entry.default_factory is MISSING else entry.default_factory()
