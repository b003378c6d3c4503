"""The shipped boards, changed only where the emulator would otherwise wait for long."""

from backlit_tools.boardfile import parse_board
from host_tests.board_variants import variant_text

WATCHDOG_MS = 500
ENABLE = {
    "bd93942f": "stb",
    "bd9420f": "stb",
    "bd6592muv": "rstb",
    "bd81a24": "en",
    "bd6142amuv": "enable",
}
HOST_ENABLE, HOST_PWM, HOST_FAULT, BUTTON, TX, KNOB = 14, 15, 18, 19, 16, 26
# The host's pins, the UART, a button and the MCU's ADC, all at once.
EVERY_INPUT = {
    "control.enable": f"GP{HOST_ENABLE}",
    "control.pwm": f"GP{HOST_PWM}",
    "control.fault": f"GP{HOST_FAULT}",
    "control.button": f"GP{BUTTON}",
    "control.tx": f"GP{TX}",
    "control.rx": f"GP{TX + 1}",
    "taps.knob.pin": f"GP{KNOB}",
}


def board_text(chip, changes=None):
    quick = {"policy.watchdog": f"{WATCHDOG_MS}ms"}
    if chip == "bd9420f":
        quick["parts.c_reg"] = "0.47uF"  # restarts in 0.6 s, not 2.7
    return variant_text(chip, quick | (changes or {}))


def quick_board(chip, changes=None):
    return parse_board(board_text(chip, changes))
