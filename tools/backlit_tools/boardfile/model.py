"""A checked board file. Quantities are floats in base units; words are in lower case."""

from dataclasses import asdict, dataclass
from typing import Any

# A GPIO number, a strap ("high" or "low"), or on a generic MCU the runtime's own pin name.
Pin = int | str
STRAPS = ("high", "low")


@dataclass(frozen=True)
class Supply:
    vin: float
    vin_min: float
    vin_max: float
    topology: str  # "boost", or on a BD81A24 also "buck-boost" or "buck"
    efficiency: float


@dataclass(frozen=True)
class Leds:
    strings: int
    series: int
    vf: float
    vf_spread: float
    current: float
    min_current: float | None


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
    address: int
    channel: int
    top: float
    bottom: float
    filter: float  # 0 with no capacitor


@dataclass(frozen=True)
class Dimming:
    frequency: float
    mode: str  # "hybrid", "pwm" or "analog"
    curve: str | float  # "cie1931", "linear" or a gamma
    fade: float
    phase: str  # "aligned" or "staggered"
    input: str | None  # BD6592MUV: "pwmdrv" or "pwmpow"


@dataclass(frozen=True)
class Policy:
    boot: str  # "off", "on" or "last"
    level: float
    retries: int
    string_fault: str  # "continue" or "shutdown"
    watchdog: float | None


@dataclass(frozen=True)
class Board:
    name: str
    chip: str  # "bd93942f", "bd9420f", "bd6592muv", "bd81a24" or "bd6142amuv"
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

    def values(self) -> dict[str, Any]:
        """The plain values that the firmware takes: nested dicts with the fields' names."""
        return asdict(self)
