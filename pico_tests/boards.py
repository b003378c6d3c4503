"""The shipped boards, changed only where the emulator would otherwise wait for long."""

from pathlib import Path

from backlit_tools.boardfile import parse_board

WATCHDOG_MS = 500
ENABLE = {
    "bd93942f": "stb",
    "bd9420f": "stb",
    "bd6592muv": "rstb",
    "bd81a24": "en",
    "bd6142amuv": "enable",
}


def board_text(chip):
    text = (Path(__file__).parents[1] / "boards" / f"{chip}.toml").read_text(encoding="utf-8")
    if chip == "bd9420f":
        text = text.replace('c_reg = "2.2uF"', 'c_reg = "0.47uF"')  # restarts in 0.6 s, not 2.7
    return f'{text}\n[policy]\nwatchdog = "{WATCHDOG_MS}ms"\n'


def quick_board(chip):
    return parse_board(board_text(chip))
