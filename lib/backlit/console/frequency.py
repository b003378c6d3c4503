"""The `freq` command: reports or changes the PWM frequency."""

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Callable

    from backlit.console.line import Line
    from backlit.console.sender import Sender
    from backlit.supervision.keeper import Keeper
    from backlit.supervision.sequencer import Sequencer

_DECIMALS = {b"": 0, b"hz": 0, b"khz": 3}
_BAD_FREQUENCY = b"err value: a frequency is in whole hertz, such as 200, 200Hz or 1.5kHz"


class Job:
    def __init__(
        self,
        line: "Line",
        sender: "Sender",
        sequencer: "Sequencer",
        keeper: "Keeper",
        after_pass: "Callable[[Callable[[], None]], None]",
    ) -> None:
        self._line = line
        self._sender = sender
        self._sequencer = sequencer
        self._keeper = keeper
        self._after_pass = after_pass

    def step(self, step: int) -> bool:
        if self._line.word_count == 1:
            self._sender.number(b"ok freq=", self._sequencer.frequency_hz)
            self._sender.end()
            return False
        if not step:
            # From here, the calls that it takes would overflow CircuitPython's small stack.
            self._after_pass(self._change)
        return not step

    def _change(self) -> None:
        hz = self._asked_hz()
        if hz <= 0:
            self._sender.end(_BAD_FREQUENCY)
            return
        try:
            self._sequencer.set_frequency(hz)
        except ValueError as error:
            self._sender.end(b"err value: " + str(error).encode())
        else:
            self._keeper.set_frequency(hz)
            self._sender.end(b"ok")

    def _asked_hz(self) -> int:
        line = self._line
        start, end = line.span(1)
        unit = bytes(line.text[start:end]).lower().lstrip(b"0123456789.,")
        return line.number(start, end - len(unit), _DECIMALS[unit]) if unit in _DECIMALS else 0
