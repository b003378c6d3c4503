"""The supervisor's own parts, wired to the chip's board: taps, sensors, ADCs, DAC and bus."""

from collections.abc import Callable

from backlit_tools.schema.model import Board, Pin, Sensor, Tap

from .ads1x15 import Ads1x15
from .bus import Bus, Part
from .chips.base import Chip
from .mcp4725 import Mcp4725
from .pickup import Pickup
from .safe_state import SafeState
from .sensors import Sensors
from .taps import Divider
from .timing import Clock
from .tolerances import Draw

MCU_SAMPLE_NS = 2_000


class Peripherals:
    def __init__(
        self,
        board: Board,
        chip: Chip,
        clock: Clock,
        draw: Draw,
        dac_changed: Callable[[bool], None],
        safe_state: SafeState,
    ) -> None:
        self._taps: dict[str, Tap | Sensor] = {**board.taps, **board.sensors}
        self._clock = clock
        self._logic_v = board.mcu.logic
        self._chip = chip
        strings = {f"led{string.number}": string for string in chip.panel.strings}
        self._dividers = {
            name: Divider.drawn(name, tap.top, tap.bottom, tap.filter, draw, strings.get(name))
            for name, tap in board.taps.items()
        }
        self._on_pins = [(tap, tap.string) for tap in self._dividers.values() if tap.string]
        self._vout, self._vin, self._reg = map(self._dividers.get, ("vout", "vin", "reg"))
        for divider, string in self._on_pins:
            string.pin_siemens += divider.siemens
        if self._vout:
            chip.stage.bleed_siemens += self._vout.siemens
        if self._reg and chip.regulator:
            chip.regulator.siemens += self._reg.siemens

        self.sensors = Sensors(board, draw, clock)
        self._dividers |= self.sensors.outputs

        self._on_mcu: dict[Pin, Divider | None] = {}
        addresses = sorted({tap.address for tap in self._taps.values() if tap.address is not None})
        self.pickup = Pickup(draw)
        self.adcs = {
            address: Ads1x15(address, board.adc, clock, draw, self.pickup) for address in addresses
        }
        parts: dict[int, Part] = dict(self.adcs)
        self.dac = None
        if board.dac:
            self.dac = parts[board.dac.address] = Mcp4725(board.dac.vdd, clock, dac_changed)
        self.bus = Bus(parts, safe_state)
        self._wire_as_drawn()

    def power_up(self) -> None:
        """The driver's supply is there before the MCU boots, so the filters have settled."""
        for divider, string in self._on_pins:
            divider.jump(string.mean_v)
        for divider in self.sensors.outputs.values():
            divider.settle()
        if self._reg:
            self._reg.jump(0.0)
        if self._vout:
            self._vout.jump(self._chip.stage.vout_v)
        if self._vin:
            self._vin.jump(self._chip.stage.vin_v)
        for adc in self.adcs.values():
            adc.reset()
        if self.dac:
            self.dac.reset()

    def follow(self, from_ns: int) -> None:
        chip = self._chip
        for divider, string in self._on_pins:
            divider.follow(string.mean_v, from_ns)
        if self._vout:
            self._vout.follow(chip.stage.vout_v, from_ns)
        if self._vin:
            self._vin.follow(chip.stage.vin_v, from_ns)
        if self._reg and chip.regulator:
            self._reg.follow(chip.regulator.volts, from_ns)

    def analog_pin_volts(self, pin: Pin) -> float:
        volts = self.pickup.error_v(pin)
        if divider := self._on_mcu.get(pin):
            volts += divider.mean_v(self._clock.ns, self._clock.ns + MCU_SAMPLE_NS)
        return max(0.0, min(volts, self._logic_v))

    def shows_supply(self) -> bool:
        """Whether the host has a working way to measure the supply."""
        tap = self._taps.get("vin")
        if tap and tap.pin is not None:
            return self._on_mcu[tap.pin] is self._vin
        if tap is None or tap.address is None or tap.channel is None or self.bus.sda_held_low:
            return False
        adc = self.adcs[tap.address]
        return adc.present and not adc.hung and adc.inputs[tap.channel] is self._vin

    def wire(self, name: str, source: str | None) -> None:
        """Puts another tap's divider, or nothing, on the ADC input meant for a tap."""
        for given in (name, source):
            if given is not None and given not in self._taps:
                fitted = ", ".join(self._taps) or "none"
                raise ValueError(f"this board has no tap {given!r}; it has {fitted}")
        tap, divider = self._taps[name], self._dividers[source] if source else None
        if tap.pin is not None:
            self._on_mcu[tap.pin] = divider
        elif tap.address is not None and tap.channel is not None:
            self.adcs[tap.address].inputs[tap.channel] = divider

    def repair(self) -> None:
        self._wire_as_drawn()
        self.bus.stuck_clocks = 0
        if self.sensors.ntc:
            self.sensors.ntc.repair()
        for adc in self.adcs.values():
            if adc.hung or not adc.present:
                adc.reset()
            adc.present, adc.hung = True, False
        if self.dac:
            self.dac.present = True
            self.dac.refuses_writes = self.dac.ignores_writes = False

    def _wire_as_drawn(self) -> None:
        for name in self._taps:
            self.wire(name, name)
