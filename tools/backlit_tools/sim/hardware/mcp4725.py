"""MCP4725 at register level."""

from collections.abc import Callable

from .timing import MS, Clock

EEPROM_WRITE_NS = 25 * MS
WRITE_DAC, WRITE_DAC_AND_EEPROM = 0b010, 0b011


class Mcp4725:
    def __init__(self, vdd_v: float, clock: Clock, changed: Callable[[bool], None]) -> None:
        """changed(by_host) is called whenever the output may have moved."""
        self.present = True
        self.refuses_writes = False  # answers to its address, but not to data
        self.ignores_writes = False  # acknowledges data and drops it
        self.eeprom_code = self.code = 2048
        self.eeprom_writes = 0
        self._eeprom_power_down = self._power_down = 0
        self._vdd_v = vdd_v
        self._clock = clock
        self._changed = changed
        self._busy_until_ns = 0

    @property
    def volts(self) -> float:
        return 0.0 if self._power_down else self._vdd_v * self.code / 4096

    def reset(self, by_host: bool = False) -> None:
        self.code, self._power_down = self.eeprom_code, self._eeprom_power_down
        self._changed(by_host)

    def general_call(self, command: int) -> None:
        if command == 0x06:
            self.reset(by_host=True)
        elif command == 0x09:
            self._output(self.code, 0)

    def write(self, data: bytes) -> bool:
        if data and self.refuses_writes:
            return False
        # Commands may follow one another; one that is cut short does nothing.
        while len(data) >= 2 and not self.ignores_writes and self._ready():
            if data[0] < 0x40:  # fast mode
                self._output((data[0] & 0x0F) << 8 | data[1], data[0] >> 4)
                data = data[2:]
                continue
            command = data[0] >> 5
            if len(data) < 3 or command not in (WRITE_DAC, WRITE_DAC_AND_EEPROM):
                break
            self._output(data[1] << 4 | data[2] >> 4, data[0] >> 1 & 3)
            if command == WRITE_DAC_AND_EEPROM:
                self.eeprom_code, self._eeprom_power_down = self.code, self._power_down
                self.eeprom_writes += 1
                self._busy_until_ns = self._clock.ns + EEPROM_WRITE_NS
            data = data[3:]
        return True

    def read(self, count: int) -> bytes:
        status = self._ready() << 7 | 0x40 | self._power_down << 1
        stored = self._eeprom_power_down << 13 | self.eeprom_code
        frame = bytes((status, self.code >> 4, self.code << 4 & 0xF0, stored >> 8, stored & 0xFF))
        return (frame * (count // 5 + 1))[:count]

    def _ready(self) -> bool:
        return self._clock.ns >= self._busy_until_ns

    def _output(self, code: int, power_down: int) -> None:
        if (code, power_down) != (self.code, self._power_down):
            self.code, self._power_down = code, power_down
            self._changed(True)
