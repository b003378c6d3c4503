"""Keeps the I2C parts going: scans the taps, guards the DAC, and frees a stuck bus."""

from backlit import faults
from backlit.sensing.taps import Taps

TYPE_CHECKING = False
if TYPE_CHECKING:
    from backlit.ports.interface import Board, Port

_DAC_CHECK_MS = 40
_DAC_MISSES_BEFORE_LOST = 3
_STUCK_RETRY_MS = 250


class Bus:
    def __init__(
        self,
        board: "Board",
        port: "Port",
        taps: Taps,
        listed: "faults.Faults",
        dac_code: int,
        count_s: float,
    ) -> None:
        """`count_s` is for how long the chip bears a low LED pin, or 0 if it counts no time."""
        self.dac = port.dac(board["dac"]["address"]) if board["dac"] else None
        self.dac_code = dac_code
        self.is_dac_lost = False
        self.is_stuck = False
        self._port = port
        self._taps = taps
        self._listed = listed
        self._lost_taps = 0
        self._dac_misses = 0
        # A DAC that resets to mid-scale asks for more current than VOUT is ready for.
        self._dac_every_ms = min(int(500 * count_s) or _DAC_CHECK_MS, _DAC_CHECK_MS)
        self._dac_check_ms = 0
        self._stuck_ms = 0
        self.confirm_dac(dac_code)  # a new DAC wakes at mid-scale

    def service(self, elapsed_ms: int) -> None:
        """Scan the taps, and check on the DAC in case it has reset."""
        taps = self._taps
        taps.scan_pins(elapsed_ms)
        if self.is_stuck:
            self._stuck_ms -= elapsed_ms
            if self._stuck_ms <= 0:
                self._free()
            return
        if not taps.scan_converters():
            self._free()
        if taps.lost != self._lost_taps and not self.is_stuck:
            self._lost_taps = taps.lost
            self._listed.track(faults.ADC, taps.lost != 0)
        self._dac_check_ms -= elapsed_ms
        if self._dac_check_ms <= 0:
            self.confirm_dac(self.dac_code)

    def write_dac(self, code: int) -> None:
        self.dac_code = code
        if self.dac is not None and not self.is_stuck and not self.dac.write(code):
            self._miss_dac()

    def confirm_dac(self, code: int) -> bool:
        """Make sure, by reading it, that the DAC holds this code."""
        self.dac_code = code
        self._dac_check_ms = self._dac_every_ms
        dac = self.dac
        if dac is None:
            return True
        if self.is_stuck:
            return False
        held = dac.read()
        if held != code and (held < 0 or not dac.write(code) or dac.read() != code):
            self._miss_dac()
            return False
        self._dac_misses = 0
        if self.is_dac_lost:
            self.is_dac_lost = False
            self._listed.track(faults.DAC, False)
        return True

    def _miss_dac(self) -> None:
        self._free()
        if self.is_stuck:
            return
        if self._dac_misses < _DAC_MISSES_BEFORE_LOST - 1:
            self._dac_misses += 1
            self._dac_check_ms = 1
        else:
            self.is_dac_lost = True
            self._listed.track(faults.DAC, True)

    def _free(self) -> None:
        self._port.feed_watchdog()  # the failed transfer may have taken a second
        self.is_stuck = not self._port.free_bus()
        self._listed.track(faults.I2C, self.is_stuck)
        if self.is_stuck:
            self._stuck_ms = _STUCK_RETRY_MS
            self._taps.lose_converters()
            self.is_dac_lost = self.dac is not None
