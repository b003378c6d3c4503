"""What each word in `info`'s `missing` means to the user."""

from collections.abc import Iterable

_MEANINGS = {
    "pwm-alignment": "PWM outputs are not aligned or staggered, and pulse limits carry a margin.",
    "hardware-pwm": "PWM is made in software, which cannot keep the driver's pulse limits. "
    "Give the pin to a hardware PWM with a device tree overlay.",
    "watchdog": "No watchdog runs, so a hung loop leaves the light as it was.",
    "watchdog-stop": "The watchdog may go on running after the firmware ends, and reset the board.",
    "storage": "There is nowhere to keep settings, so a reset forgets them.",
    "safe-storage": "A power cut while settings are written can lose them.",
    "interrupt-off": "Ctrl-C on USB cannot be turned off here. It restarts the firmware, so the "
    "light goes out for some seconds.",
}


def explain_missing(missing: Iterable[str]) -> list[str]:
    return [f"Missing {word}: {_MEANINGS.get(word, 'see the manual.')}" for word in missing]
