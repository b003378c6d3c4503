"""What a thermistor's voltage means. `top` goes to the ADC's supply, and the NTC to ground."""

import math

from backlit.control.reading import supply_mv
from backlit.control.table import Table

TYPE_CHECKING = False
if TYPE_CHECKING:
    from backlit.ports.interface import Board

_COLDEST_C = -45
_HOTTEST_C = 200
_OPEN_SHARE = 0.984  # an open NTC gives the supply, less its 1% and the ADC's offset
_SHORTED_MV = 30  # the ADC's offset, and what is left of the noise
# An ADS1x15's input, at the range in use.
_ADC_OHMS = 4.3e6
_ADC_MV = 500


class Ntc:
    def __init__(self, board: "Board") -> None:
        sensor = board["sensors"]["ntc"]
        adc_siemens = 0 if "pin" in sensor else 1 / _ADC_OHMS
        milliamps = supply_mv(board, "ntc") / sensor["top"] + _ADC_MV * adc_siemens
        siemens = 1 / sensor["top"] + adc_siemens

        def mv_at(celsius: float) -> int:
            ohms = sensor["r25"] * math.exp(sensor["beta"] * (1 / (celsius + 273.15) - 1 / 298.15))
            return round(milliamps / (siemens + 1 / ohms))

        self._tenths = Table([(mv_at(c), 10 * c) for c in range(_COLDEST_C, _HOTTEST_C + 1, 5)])
        self._open_mv = min(mv_at(_COLDEST_C), round(_OPEN_SHARE * milliamps / siemens))
        self._shorted_mv = min(_SHORTED_MV, mv_at(board["thermal"]["off"]) // 2)

    def tenths_at(self, mv: int) -> "int | None":
        """Of a degree Celsius, or None if the NTC is open or shorted."""
        return self._tenths.look_up(mv) if self._shorted_mv < mv < self._open_mv else None
