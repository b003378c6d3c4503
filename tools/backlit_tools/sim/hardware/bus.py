"""The I2C bus, a transfer at a time."""

from .ads1x15 import Ads1x15
from .mcp4725 import Mcp4725
from .safe_state import SafeState

GENERAL_CALL = 0

Part = Ads1x15 | Mcp4725


class Bus:
    def __init__(self, parts: dict[int, Part], safe_state: SafeState) -> None:
        self.addresses = sorted(parts)  # of every fitted part, answering or not
        self.stuck_clocks: float = 0  # until SDA is let go; may be infinite
        self._parts = parts
        self._safe_state = safe_state

    @property
    def sda_held_low(self) -> bool:
        return self.stuck_clocks > 0

    def clock(self) -> None:
        """One pulse on SCL."""
        self.stuck_clocks = max(self.stuck_clocks - 1, 0)

    def acknowledges(self, address: int) -> bool:
        return self._answering(address) is not None

    def write(self, address: int, data: bytes | bytearray | memoryview) -> bool:
        """Whether every byte was acknowledged."""
        if address == GENERAL_CALL and data:
            listeners = [part for part in map(self._answering, self._parts) if part]
            for listener in listeners:
                listener.general_call(data[0])
            return bool(listeners)
        part = self._answering(address)
        return part is not None and part.write(bytes(data))

    def read(self, address: int, count: int) -> bytes | None:
        part = self._answering(address)
        return None if part is None else part.read(count)

    def _answering(self, address: int) -> Part | None:
        if self._safe_state.undriven:
            self._safe_state.host_acts("I2C was used")
        part = self._parts.get(address)
        return part if part and part.present and not self.stuck_clocks else None
