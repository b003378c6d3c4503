"""The MCU's side: logic levels, the parts on its I2C bus, and the watchdog."""

import math

from ...chips import chip_of
from ...circuit.review import Review, Rule

_FLASH_STALL_S = 0.5
_I2C_HIGH = 0.7  # of its own supply, for both the DAC and the ADC


def check(review: Review) -> None:
    _logic_levels(review)
    _i2c_parts(review)
    if watchdog_s := review.board.policy.watchdog:
        what = "{} may run out while flash is written; allow {}."
        rule, key = Rule("watchdog-short", "Backlit: watchdog", "warning"), "policy.watchdog"
        review.at_least(rule, key, what, watchdog_s, _FLASH_STALL_S, "s", "Raise it")


def _logic_levels(review: Review) -> None:
    board, key, rule = review.board, "mcu.logic", Rule("logic-level", "electrical")
    logic_v, remedy = board.mcu.logic, "Add a level shifter, and give its level here"
    chip = chip_of(board)
    least_v, most_v = chip.logic_high_v or (0, math.inf)
    if chip.inputs_stay_under_supply:
        most_v = min(most_v, chip.vcc_v[0])
    what = "{} is too low for the chip's inputs, which need {}."
    review.at_least(rule, key, what, logic_v, least_v, "V", remedy)
    what = "{} is too high for the chip's inputs, which take {} on this supply."
    review.at_most(rule, key, what, logic_v, most_v, "V", remedy)
    if "v_pullup" in board.parts and any(p in board.pins for p in chip.fault_pins):
        key, pullup_v = "parts.v_pullup", board.parts["v_pullup"]
        rule, remedy = (
            Rule("fault-pullup", "Backlit: fault pins"),
            "Pull up to the MCU's own supply",
        )
        what = "The fault pins are pulled to {}, above the MCU's {}."
        review.at_most(rule, key, what, pullup_v, logic_v, "V", remedy)
        what = "The fault pins are pulled to {}, and may read low under {}."
        review.at_least(rule, key, what, pullup_v, 0.7 * logic_v, "V", remedy)


def _used_twice(review: Review, rule: Rule, uses: dict[str, str], remedy: str) -> None:
    owners: dict[str, str] = {}
    for key, resource in uses.items():
        owner = owners.setdefault(resource, key)
        if owner != key:
            review.add(
                rule, key, f"{resource} is also used by {owner}.", resource, "one use", remedy
            )


def _i2c_parts(review: Review) -> None:
    board, adc = review.board, review.board.adc.chip.upper()
    taps = {name: tap for name, tap in (board.taps | board.sensors).items() if tap.pin is None}
    inputs = {f"taps.{n}": f"Input {t.channel} at {t.address:#04x}" for n, t in taps.items()}
    rule = Rule("adc-input-twice", f"{adc}: inputs")
    _used_twice(review, rule, inputs, "Give each tap its own input")
    adcs = {t.address: f"taps.{n}.address" for n, t in reversed(taps.items()) if t.address}
    for address, key in sorted(adcs.items()):
        _address(review, adc, key, address, range(0x48, 0x4C))
    if adcs:
        _i2c_supply(review, adc, "adc.vdd", board.adc.vdd, 2.0)
    if board.dac:
        _address(review, "MCP4725", "dac.address", board.dac.address, range(0x60, 0x68))
        _i2c_supply(review, "MCP4725", "dac.vdd", board.dac.vdd, 2.7)
        uses = {key: f"Address {address:#04x}" for address, key in adcs.items()}
        uses["dac.address"] = f"Address {board.dac.address:#04x}"
        _used_twice(review, Rule("address-twice", "Backlit: I2C"), uses, "Give each part its own")


def _address(review: Review, part: str, key: str, address: int, allowed: range) -> None:
    if address not in allowed:
        span = f"{allowed[0]:#04x} to {allowed[-1]:#04x}"
        problem = f"An {part} cannot answer at {address:#04x}, only at {span}."
        rule, remedy = (
            Rule("address-range", f"{part}: addressing"),
            "Give the address it is wired for",
        )
        review.add(rule, key, problem, f"{address:#04x}", span, remedy)


def _i2c_supply(review: Review, part: str, key: str, vdd: float, least_v: float) -> None:
    if review.within(Rule("i2c-supply", f"{part}: supply"), key, vdd, (least_v, 5.5), "V"):
        what = f"On {{}} an {part} may not see the MCU's high level, which is enough up to {{}}."
        rule, limit_v = (
            Rule("i2c-level", f"{part}: logic", "warning"),
            review.board.mcu.logic / _I2C_HIGH,
        )
        review.at_most(rule, key, what, vdd, limit_v, "V", "Lower it, or shift the bus's level")
