"""The `freq` command: reports or changes the PWM frequency."""

from backlit.console.line import Line

TYPE_CHECKING = False
if TYPE_CHECKING:
    from backlit.console.sender import Sender
    from backlit.supervision.keeper import Keeper
    from backlit.supervision.sequencer import Sequencer

_DECIMALS = {b"": 0, b"hz": 0, b"khz": 3}
_BAD_FREQUENCY = b"err value: a frequency is in whole hertz, such as 200, 200Hz or 1.5kHz"


class Job:
    def __init__(
        self, line: Line, sender: "Sender", sequencer: "Sequencer", keeper: "Keeper"
    ) -> None:
        self._line = line
        self._sender = sender
        self._sequencer = sequencer
        self._keeper = keeper

    def step(self, _: int) -> bool:
        if self._line.word_count == 1:
            self._sender.number(b"ok freq=", self._sequencer.frequency_hz)
            self._sender.end()
        else:
            self._sender.end(self._change())
        return False

    def _change(self) -> bytes:
        line = self._line
        start, end = line.span(1)
        unit = bytes(line.text[start:end]).lower().lstrip(b"0123456789.,")
        hz = line.number(start, end - len(unit), _DECIMALS[unit]) if unit in _DECIMALS else 0
        if hz <= 0:
            return _BAD_FREQUENCY
        try:
            self._sequencer.set_frequency(hz)
        except ValueError as error:
            return b"err value: " + str(error).encode()
        self._keeper.set_frequency(hz)
        return b"ok"
