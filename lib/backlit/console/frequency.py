"""The `freq` command: reports or changes the PWM frequency."""

from backlit.console.line import Line

TYPE_CHECKING = False
if TYPE_CHECKING:
    from backlit.console.sender import Sender
    from backlit.supervision.keeper import Keeper
    from backlit.supervision.sequencer import Sequencer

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
        hz = max(line.number(1, b"", 0), line.number(1, b"hz", 0), line.number(1, b"khz", 3))
        if hz <= 0:
            return _BAD_FREQUENCY
        try:
            self._sequencer.set_frequency(hz)
        except ValueError as error:
            return b"err value: " + str(error).encode()
        self._keeper.set_frequency(hz)
        return b"ok"
