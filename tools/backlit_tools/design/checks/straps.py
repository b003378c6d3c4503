"""Straps that contradict the string count or the dimming input, or that give something up."""

from ...boardfile.pins import LEDEN_STRAPS, PWM_INPUTS, sel_level, zone_pins
from ..review import Review, Rule


def check(review: Review) -> None:
    if review.board.chip == "bd81a24":
        _bd81a24(review)
    elif review.board.chip == "bd6592muv":
        _bd6592muv(review)
    elif review.board.chip == "bd9420f":
        _bd9420f(review)


def _bd81a24(review: Review) -> None:
    pins, strings = review.board.pins, review.board.leds.strings
    for pin, needed in zip(("leden1", "leden2"), LEDEN_STRAPS[strings], strict=True):
        if pins[pin] != needed:
            problem = f"It is strapped {pins[pin]}, and leds.strings = {strings} needs it {needed}."
            remedy = f"Strap it {needed}, or correct leds.strings"
            review.add(
                Rule("strap-strings", "straps"), f"pins.{pin}", problem, pins[pin], needed, remedy
            )
    if pins["shdeten"] == "high":
        problem = "Strapped high, it stops the chip from switching a shorted string off."
        rule = Rule("short-detection-off", "shdeten", "warning")
        review.add(
            rule, "pins.shdeten", problem, "high", "low", "Strap it low unless Vf varies widely"
        )


def _bd6592muv(review: Review) -> None:
    pins, dimming_pin = review.board.pins, review.board.dimming.input
    if pins["failsel"] == "high" and dimming_pin == "pwmdrv":
        problem = "It is strapped high, and dimming through PWMDRV needs it low."
        remedy = 'Strap it low, or set dimming.input = "pwmpow"'
        review.add(Rule("strap-input", "straps"), "pins.failsel", problem, "high", "low", remedy)
    for pin in PWM_INPUTS:
        if pins[pin] == "low":
            problem = "It is strapped low, and the strings light only while it is high."
            remedy = "Strap it high, or give it a GPIO"
            review.add(Rule("strap-input", "input"), f"pins.{pin}", problem, "low", "high", remedy)


def _bd9420f(review: Review) -> None:
    board = review.board
    sel, strings = sel_level(board.pins), board.leds.strings
    used = zone_pins(board.pins, strings)
    for pin in ("pwmb", "pwmc"):
        if pin in board.pins and pin not in used:
            problem = f"It drives no string with SEL {sel} and leds.strings = {strings}."
            remedy = "Remove it, or correct pins.sel or leds.strings"
            rule = Rule("strap-strings", "straps", "warning")
            review.add(rule, f"pins.{pin}", problem, board.pins[pin], "none", remedy)
    is_tapped = all(f"led{number}" in board.taps for number in range(1, strings + 1))
    if board.dimming.phase == "staggered" and len(used) > 1 and not is_tapped:
        problem = (
            "Staggered, the chip may catch only the first failed string, and not all have taps."
        )
        rule, remedy = (
            Rule("staggered-blind", "phase", "warning"),
            "Tap every string, or align them",
        )
        review.add(rule, "dimming.phase", problem, "staggered", "aligned", remedy)
