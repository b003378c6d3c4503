"""The supervisor's own parts, wired to the chip's board: taps, ADCs, DAC and their bus."""

from collections.abc import Callable

from backlit_tools.boardfile.model import Board

from .ads1x15 import Ads1x15
from .bus import Bus, Part
from .chips.base import Chip
from .mcp4725 import Mcp4725
from .taps import Divider
from .timing import Clock
from .tolerances import Draw


class Peripherals:
    def __init__(
        self,
        board: Board,
        chip: Chip,
        clock: Clock,
        draw: Draw,
        dac_changed: Callable[[bool], None],
        bus_used: Callable[[str], None],
    ) -> None:
        self._taps = board.taps
        self._chip = chip
        strings = {f"led{string.number}": string for string in chip.panel.strings}
        self._dividers = {
            name: Divider(name, tap, draw, strings.get(name)) for name, tap in board.taps.items()
        }
        self._on_pins = [(tap, tap.string) for tap in self._dividers.values() if tap.string]
        self._vout, self._vin, self._reg = map(self._dividers.get, ("vout", "vin", "reg"))
        for divider, string in self._on_pins:
            string.pin_siemens += divider.siemens
        if self._vout:
            chip.stage.bleed_siemens += self._vout.siemens
        if self._reg and chip.regulator:
            chip.regulator.siemens += self._reg.siemens

        addresses = sorted({tap.address for tap in board.taps.values()})
        self.adcs = {address: Ads1x15(address, board.adc, clock, draw) for address in addresses}
        parts: dict[int, Part] = dict(self.adcs)
        self.dac = None
        if board.dac:
            self.dac = parts[board.dac.address] = Mcp4725(board.dac.vdd, clock, dac_changed)
        self.bus = Bus(parts, bus_used)
        self._wire_as_drawn()

    def power_up(self) -> None:
        """The driver's supply is there before the MCU boots, so the filters have settled."""
        for divider in self._dividers.values():
            divider.jump(divider.string.mean_v if divider.string else 0.0)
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

    def shows_supply(self) -> bool:
        """Whether the host has a working way to measure the supply."""
        tap = self._taps.get("vin")
        if tap is None or self.bus.sda_held_low:
            return False
        adc = self.adcs[tap.address]
        return adc.present and not adc.hung and adc.inputs[tap.channel] is self._vin

    def wire(self, name: str, source: str | None) -> None:
        """Puts another tap's divider, or nothing, on the ADC input meant for a tap."""
        for given in (name, source):
            if given is not None and given not in self._taps:
                fitted = ", ".join(self._taps) or "none"
                raise ValueError(f"this board has no tap {given!r}; it has {fitted}")
        tap = self._taps[name]
        self.adcs[tap.address].inputs[tap.channel] = self._dividers[source] if source else None

    def repair(self) -> None:
        self._wire_as_drawn()
        self.bus.stuck_clocks = 0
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
