"""What can go wrong between the host and a board."""

from backlit_tools.errors import BacklitError, FailedError


class LinkError(BacklitError):
    """No board, or no usable answer from it. The next command connects afresh."""


class ReplError(LinkError):
    """The board is at its Python prompt, so Backlit is not running."""


class ResetError(LinkError):
    """The board restarted before it answered. The command is not repeated."""


class CommandError(FailedError):
    """The board answered `err CODE: advice`, after printing `lines`."""

    def __init__(self, code: str, advice: str, lines: tuple[str, ...] = ()) -> None:
        super().__init__(code, advice, lines)
        self.code = code
        self.advice = advice
        self.lines = lines

    def __str__(self) -> str:
        return f"err {self.code}: {self.advice}"
