"""An RP2's PWM outputs after a change of frequency, which `pwmio` knows nothing of.

`pwmio` changes its frequency only in mid-pulse, and not at all for two outputs on one slice. It
scales each duty by the period that it remembers, so from here on duties go straight to the slice.
"""

import microcontroller

from backlit.ports.circuitpython.pins import WHOLE_WORD, register_at
from backlit.ports.rp2 import CC
from backlit.ports.rp2_retune import retune

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Callable, Sequence

    from backlit.ports.rp2 import Slices


class Output:
    """Takes the place of a `pwmio.PWMOut`. The outputs of one slice share `word`."""

    def __init__(self, slices: "Slices", gpio: int, word: bytearray) -> None:
        self._slices = slices
        self._register = register_at(slices.addresses[slices.index_of(gpio)] + CC)
        self._word = word
        self._offset = 2 * (gpio & 1)

    def take(self, duty: int) -> int:
        """Put the duty in `word`, rounded as `pwmio` would, and return it in counts."""
        top = self._slices.period_counts - 1
        # (duty * top + 32767) // 65534, in parts that stay small integers.
        upper = (duty >> 8) * top
        rest = 2 * (upper >> 8) + ((upper & 0xFF) << 8) + (duty & 0xFF) * top + 32767
        counts = top + 1 if duty == 65535 else max((upper >> 8) + rest // 65534, min(duty, 1))
        self._word[self._offset] = counts & 0xFF
        self._word[self._offset + 1] = counts >> 8
        return counts

    def _write(self, duty: int) -> None:
        self.take(duty)
        self._register[WHOLE_WORD] = self._word

    duty_cycle = property(None, _write)


def retune_outputs(
    slices: "Slices", frequency_hz: float, choose_duties: "Callable[[], Sequence[int]]"
) -> "list[Output]":
    words = [bytearray(4) for _ in slices.addresses]
    outputs = [Output(slices, gpio, words[slices.index_of(gpio)]) for gpio in slices.gpios]

    def choose_counts() -> "list[int]":
        return [output.take(duty) for output, duty in zip(outputs, choose_duties())]

    retune(slices, frequency_hz, choose_counts, microcontroller.delay_us)
    return outputs
