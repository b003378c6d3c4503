"""What the board says of itself. Loaded at boot to make these few texts, and then let go."""

from backlit import __version__

TYPE_CHECKING = False
if TYPE_CHECKING:
    from backlit.ports.interface import Board, Port

PROTOCOL = 1


def boot_line(chip_name: str) -> bytes:
    return ("! boot firmware=%s chip=%s" % (__version__, chip_name)).encode()


def around_ratio(board: "Board", port: "Port", chip_name: str) -> "tuple[bytes, bytes]":
    """The reply to `info`, before and after the one figure in it that can change."""
    before = "ok firmware=%s protocol=%d runtime=%s chip=%s name=%s ratio=" % (
        __version__,
        PROTOCOL,
        port.runtime,
        chip_name,
        _quote(board["name"]),
    )
    after = " strings=%d missing=%s" % (board["leds"]["strings"], ",".join(port.missing) or "none")
    timeout_s = board.get("control", {}).get("timeout")
    if timeout_s:
        after += " timeout=" + ("%.3f" % timeout_s).rstrip("0").rstrip(".")
    return before.encode(), after.encode()


def _quote(text: str) -> str:
    """Keep a name to one value on one line, with nothing in it for a terminal to obey."""
    escaped = ""
    for char in text:
        if char < " " or "\x7f" <= char <= "\x9f":
            char = "\\x%02x" % ord(char)
        elif char in '"\\':
            char = "\\" + char
        escaped += char
    return '"' + escaped + '"'
