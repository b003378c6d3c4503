"""Scans the voltage taps through ADS1115 or ADS1015 converters, without waiting for any."""

from backlit.units import UNKNOWN

TYPE_CHECKING = False
if TYPE_CHECKING:
    from backlit.ports.interface import Adc, Board, Port

NAMES = b"led1 led2 led3 led4 led5 led6 led7 led8 vout vin reg".split()

_RANGE_MV = 4096
_INPUT_OHMS = 4.3e6  # at that range
_SINGLE_SHOT = 0xC3E3  # start; input 0 against ground; 4.096 V; fastest; no comparator
_DONE = 0x8000
_MOST_POLLS = 4
_MISSES_BEFORE_LOST = 3
_LOST_RETRY_SCANS = 50


def node_v_per_input_v(tap: "dict[str, float]") -> float:
    return 1 + tap["top"] * (1 / tap["bottom"] + 1 / _INPUT_OHMS)


def lag_s(tap: "dict[str, float]") -> float:
    return tap["filter"] * tap["top"] / node_v_per_input_v(tap)


class _Input:
    """One tap. The inputs of a converter form a ring."""

    def __init__(self, index: int, tap: "dict[str, float]") -> None:
        self.index = index
        self.config = _SINGLE_SHOT | int(tap["channel"]) << 12
        self.scale = round(_RANGE_MV * node_v_per_input_v(tap) / 16)
        self.next = self


class _Converter:
    def __init__(self, adc: "Adc", inputs: "list[_Input]") -> None:
        self.adc = adc
        self.inputs = inputs
        self.input = inputs[0]
        for position, tap_input in enumerate(inputs):
            inputs[position - 1].next = tap_input
        self.is_converting = False
        self.rest_scans = 0  # between results, for one with few inputs, to spare the bus
        self.skips = 0  # scans left before its next turn
        self.polls = 0  # of this conversion
        self.misses = 0
        self.doubts = 0  # good conversions still needed before it is believed again


class Taps:
    def __init__(self, board: "Board", port: "Port") -> None:
        self.mv = [UNKNOWN] * len(NAMES)  # the latest samples, PWM ripple and all
        self.mean_mv = [UNKNOWN] * len(NAMES)
        self.fitted: list[int] = []
        self.lost = 0  # a bit for each tap whose converter does not answer
        by_address: dict[int, list[_Input]] = {}
        for index, name in enumerate(NAMES):
            tap = board["taps"].get(name.decode())
            if tap:
                self.fitted.append(index)
                by_address.setdefault(tap["address"], []).append(_Input(index, tap))
        self.addresses = sorted(by_address)
        self.converters = [_Converter(port.adc(at), by_address[at]) for at in self.addresses]
        self._scans_per_round = max([len(inputs) for inputs in by_address.values()] + [1])
        for converter in self.converters:
            converter.rest_scans = self._scans_per_round // len(converter.inputs) - 1
        self.rounds = 0  # changes whenever every tap has had its turn
        self.round_ms = 0  # how long the last round took
        self._round_ms = 0
        self._scans_left = self._scans_per_round

    def count_scan(self, elapsed_ms: int) -> None:
        self._round_ms += elapsed_ms
        self._scans_left -= 1
        if not self._scans_left:
            self._scans_left = self._scans_per_round
            self.rounds = self.rounds + 1 & 0xFF
            self.round_ms = self._round_ms
            self._round_ms = 0

    def scan(self) -> bool:
        """Collect each converter's result and start its next. False at a failure on the bus."""
        mv = self.mv
        mean_mv = self.mean_mv
        for converter in self.converters:
            if converter.skips:
                converter.skips -= 1
                continue
            adc = converter.adc
            tap = converter.input
            if converter.is_converting:
                # Reading the config back proves that the result is new, and of this input.
                config = adc.read_config()
                if config == tap.config:
                    raw = adc.read_result()
                elif config == tap.config ^ _DONE:
                    self._wait_for(converter)
                    continue
                else:
                    raw = -1
                if raw < 0:
                    return self._miss(converter)
                if converter.doubts:
                    self._regain(converter)
                index = tap.index
                mv[index] = sample = raw * tap.scale >> 11 if raw < 0x8000 else 0
                mean = mean_mv[index]
                mean_mv[index] = sample if mean < 0 else (3 * mean + sample + 2) >> 2
                tap = converter.input = tap.next
                converter.misses = 0
            if not adc.write_config(tap.config):
                return self._miss(converter)
            converter.is_converting = True
            converter.polls = 0
            converter.skips = converter.rest_scans
        return True

    def lose_all(self) -> None:
        for converter in self.converters:
            self._lose(converter)
            converter.skips = 0

    def _wait_for(self, converter: _Converter) -> None:
        converter.polls += 1
        if converter.polls > _MOST_POLLS:
            self._lose(converter)

    def _miss(self, converter: _Converter) -> bool:
        converter.is_converting = False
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
            self.mv[tap.index] = self.mean_mv[tap.index] = UNKNOWN
            self.lost |= 1 << tap.index

    def _regain(self, converter: _Converter) -> None:
        converter.doubts -= 1
        if not converter.doubts:
            for tap in converter.inputs:
                self.lost &= ~(1 << tap.index)
