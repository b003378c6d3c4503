"""Scans the analog inputs, on ADS1115 or ADS1015 converters or the MCU's own, and never waits."""

from backlit.sensing.tap import Tap
from backlit.units import KNOB, UNKNOWN, VIN

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Callable
    from typing import Any

    from backlit.ports.interface import Adc, Board, Port

NAMES = b"led1 led2 led3 led4 led5 led6 led7 led8 vout vin reg knob ambient ntc".split()

_SINGLE_SHOT = 0xC1E3  # start; input 0 against ground; 6.144 V; fastest; no comparator
_RANGE_4096_MV = 0x0200
_DONE = 0x8000
_MOST_POLLS = 4
_MISSES_BEFORE_LOST = 3
_LOST_RETRY_SCANS = 30


class _Converter:
    def __init__(self, adc: "Adc") -> None:
        # Bound once, which makes each call quicker.
        self.write_config = adc.write_config
        self.read_config = adc.read_config
        self.read_result = adc.read_result
        self.inputs: list[Tap] = []
        self.configs: list[int] = []
        self.position = 0
        self.is_converting = False
        self.rest_scans = 0  # between results, for one with few inputs, to spare the bus
        self.skips = 0  # scans left before its next turn
        self.polls = 0  # of this conversion
        self.misses = 0
        self.doubts = 0  # good conversions still needed before it is believed again


class Taps:
    def __init__(self, board: "Board", port: "Port") -> None:
        self.mv = [UNKNOWN] * len(NAMES)  # free of spikes, but with noise and PWM ripple
        self.mean_mv = [UNKNOWN] * len(NAMES)  # smoother, and four rounds behind
        self.by_index: dict[int, Tap] = {}
        self.lost = 0  # a bit for each input whose converter does not answer
        self.converters: dict[int, _Converter] = {}  # by address
        self._on_pins: list[tuple[Tap, Callable[[], int]]] = []
        for index, name in enumerate(NAMES):
            wiring = board.get("taps" if index < KNOB else "sensors", {}).get(name.decode())
            if wiring:
                self._add(index, wiring, board, port)
        self.fitted = sorted(index for index in self.by_index if index < KNOB)
        self._ring = [self.converters[address] for address in sorted(self.converters)]
        self._scans_per_round = max([len(each.inputs) for each in self._ring] + [3])
        for converter in self._ring:
            converter.rest_scans = self._scans_per_round // len(converter.inputs) - 1
        self.round_ms = 0  # how long it last took to give every input its turn
        self.rounds = 0  # changes with each round
        self._round_ms = 0
        self._scan = 0

    def _add(self, index: int, wiring: "dict[str, Any]", board: "Board", port: "Port") -> None:
        if "pin" in wiring:
            tap = Tap(index, wiring, 1000 * board["mcu"]["logic"], self.mv, self.mean_mv)
            self._on_pins.append((tap, port.analog(wiring["pin"])))
        else:
            is_wide = index >= KNOB and board["adc"]["vdd"] > 4  # a sensor may reach the supply
            tap = Tap(index, wiring, 6144 if is_wide else 4096, self.mv, self.mean_mv)
            address = wiring["address"]
            if address not in self.converters:
                self.converters[address] = _Converter(port.adc(address))
            self.converters[address].inputs.append(tap)
            self.converters[address].configs.append(
                _SINGLE_SHOT | (0 if is_wide else _RANGE_4096_MV) | wiring["channel"] << 12
            )
        self.by_index[index] = tap

    def scan_pins(self, elapsed_ms: int) -> None:
        """Read this scan's share of the MCU's own inputs, and count the scan."""
        position = self._scan
        while self._on_pins and position < len(self._on_pins):
            tap, read = self._on_pins[position]
            tap.take(read() >> 1)
            position += self._scans_per_round
        self._round_ms += elapsed_ms
        self._scan += 1
        if self._scan == self._scans_per_round:
            self.rounds = self.rounds + 1 & 0xFF
            self.round_ms = self._round_ms
            self._round_ms = self._scan = 0

    def scan_converters(self) -> bool:
        """Collect each converter's result and start its next. False at a failure on the bus."""
        for converter in self._ring:
            if converter.skips:
                converter.skips -= 1
                continue
            position = converter.position
            converter.skips = converter.rest_scans
            if converter.is_converting:
                # Reading the config back proves that the result is new, and of this input.
                difference = converter.read_config() ^ converter.configs[position]
                if difference == _DONE:
                    self._wait_for(converter)
                    continue
                raw = -1 if difference else converter.read_result()
                if raw < 0:
                    return self._miss(converter)
                if converter.doubts:
                    self._regain(converter)
                converter.misses = 0
                tap = converter.inputs[position]
                tap.take(raw if raw < 0x8000 else raw - 0x10000)
                if tap.index == VIN and abs(tap.newest - tap.oldest) > tap.oldest // 4 + 1000:
                    converter.skips = 0  # a dip or a spike? Look again now, as a dip is brief
                else:
                    converter.position = position = (position + 1) % len(converter.inputs)
            if not converter.write_config(converter.configs[position]):
                return self._miss(converter)
            converter.is_converting = True
            converter.polls = 0
        return True

    def lose_converters(self) -> None:
        for converter in self._ring:
            self._lose(converter)
            converter.skips = 0

    def _wait_for(self, converter: _Converter) -> None:
        converter.skips = 0
        converter.polls += 1
        if converter.polls > _MOST_POLLS:
            self._lose(converter)

    def _miss(self, converter: _Converter) -> bool:
        converter.is_converting = False
        converter.skips = 0
        converter.misses += 1
        if converter.misses >= _MISSES_BEFORE_LOST:
            self._lose(converter)
        return False

    def _lose(self, converter: _Converter) -> None:
        converter.is_converting = False
        converter.skips = _LOST_RETRY_SCANS
        converter.misses = _MISSES_BEFORE_LOST
        converter.doubts = len(converter.inputs)
        for tap in converter.inputs:
            tap.forget()
            self.lost |= 1 << tap.index

    def _regain(self, converter: _Converter) -> None:
        converter.doubts -= 1
        if not converter.doubts:
            for tap in converter.inputs:
                self.lost &= ~(1 << tap.index)
