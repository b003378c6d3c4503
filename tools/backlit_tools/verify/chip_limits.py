"""Worlds that the bare chip cannot light, so that no firmware is to blame for them."""

from backlit_tools.sim.hardware import Hardware

_MOST_CURRENT_SHARE = 1.15  # of the board's; more than this is no tolerance, and no excuse


def chip_limit(hardware: Hardware) -> str:
    """What keeps the chip from regulating its whole strings at the present current, if anything."""
    chip, board, stage = hardware.chip, hardware.board, hardware.chip.stage
    most_a = max(string.set_a for string in chip.fitted)
    if not (chip.running and 0 < most_a <= _MOST_CURRENT_SHARE * board.leds.current):
        return ""
    forward_v = [
        string.voltage(string.set_a) + chip.panel.drop_v
        for string in chip.fitted
        if not (string.open or string.grounded or string.shorted) and string.set_a > most_a / 2
    ]
    if not forward_v or hardware.vin_v != board.supply.vin:
        return ""
    needed_v = max(forward_v) + chip.headroom_v
    highest_pin_v = max(needed_v, stage.floor_v) - min(forward_v)
    if needed_v >= stage.trip_v:
        return (
            f"the strings need {needed_v:.1f} V, and the chip trips at {stage.trip_v:.1f} V: "
            "raise the overvoltage trip, or use fewer LEDs in series"
        )
    if needed_v > stage.reach_v:
        return (
            f"the strings need {needed_v:.1f} V, and the converter reaches {stage.reach_v:.1f} V: "
            "raise the supply, or use fewer LEDs in series"
        )
    if highest_pin_v > chip.short_v:
        remedy = "lower the supply" if stage.floor_v > needed_v else "use LEDs of a narrower bin"
        return (
            f"a whole string's pin is at {highest_pin_v:.1f} V, and the chip takes over "
            f"{chip.short_v:.1f} V for a short: {remedy}"
        )
    return ""
