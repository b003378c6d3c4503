"""Boards that the chips allow, as changes to the five shipped ones."""

from functools import cache

from rig import CHIPS, DAC_CHIPS, STRINGS, variant

FASTEST_PWM = dict(zip(CHIPS, ("2kHz", "2kHz", "10kHz", "20kHz", "25kHz"), strict=True))
NO_BUS = {"sda": None, "scl": None}

# Parts that give the same full current with the analog pin left to itself.
NO_DAC = {
    "bd93942f": {"dac": None},
    "bd9420f": {"dac": None, "parts": {"v_vref": "1.8V"}},
    "bd6592muv": {"dac": None, "parts": {"r_iseth": "16k", "r_dac": None}},
    "bd81a24": {},
    "bd6142amuv": {"dac": None},
}


def led_taps_removed(chip, first=1):
    return {f"led{number}": None for number in range(first, STRINGS[chip] + 1)}


def strings(chip, count, **changes):
    if chip == "bd81a24":  # the LEDEN straps then follow the count
        changes["pins"] = {"leden1": None, "leden2": None}
    return {"leds": {"strings": count}, "taps": led_taps_removed(chip, count + 1), **changes}


def _common(chip):
    yield "reference", {}
    yield "no-taps", {"taps": None}
    yield "bare", {**NO_DAC[chip], "taps": None, "pins": NO_BUS}
    yield "only-led-taps", {"taps": {"vout": None, "vin": None, "reg": None}}
    yield "no-led-taps", {"taps": led_taps_removed(chip)}
    yield "ads1015", {"adc": {"chip": "ADS1015"}}
    yield "rp2350", {"mcu": {"type": "RP2350"}}
    yield "generic", {"mcu": {"type": "generic"}}
    yield "101Hz", {"dimming": {"frequency": "101Hz"}}
    yield "100Hz", {"dimming": {"frequency": "100Hz"}}
    yield "1kHz", {"dimming": {"frequency": "1kHz"}}
    yield FASTEST_PWM[chip], {"dimming": {"frequency": FASTEST_PWM[chip]}}
    for count in sorted({1, 2, STRINGS[chip] - 1}):
        yield f"{count}-strings", strings(chip, count)
    if chip in DAC_CHIPS:
        yield "no-dac", NO_DAC[chip]
        yield "pwm-mode", {"dimming": {"mode": "pwm"}}
        yield "analog-mode", {"dimming": {"mode": "analog"}}


_PWMPOW = {"input": "pwmpow"}
_BOOST = {"topology": "boost"}
_SYNC = {"pins": {"sync": "GP6"}, "parts": {"f_sync": "330kHz"}}
_OWN = {
    "bd93942f": {
        "divider": {"dac": {"top": "4.7k", "bottom": "22k"}},
        "no-reg-tap": {"taps": {"reg": None}},
        "bleeder": {"taps": {"reg": None}, "parts": {"r_reg_bleed": "47k"}},
        "low-floor": {"leds": {"min_current": "8mA"}},
    },
    "bd9420f": {
        "divider": {"dac": {"top": "10k", "bottom": "15k"}},
        "two-zones": {"pins": {"sel": "low", "pwmb": None}},
        "sel-gpio": {"pins": {"sel": "GP3"}},
        "sel-gpio-two-zones": {"pins": {"sel": "GP3", "pwmb": None}},
        "4-strings": strings("bd9420f", 4),
        "staggered": {"dimming": {"phase": "staggered"}},
        "one-slice": {"pins": {"pwmb": "GP5"}},
        "bleeder": {"parts": {"r_reg_bleed": "47k"}},
        "reg-tap": {
            "taps": {
                "reg": {"address": 0x4A, "channel": 0, "top": "100k", "bottom": "47k"},
            }
        },
    },
    "bd6592muv": {
        "divider": {"dac": {"vdd": "5V", "top": "1k", "bottom": "2k"}},
        "pwmpow": {"dimming": _PWMPOW},
        "pwmpow-1kHz": {"dimming": {**_PWMPOW, "frequency": "1kHz"}},
        "pwmpow-failsel": {"dimming": _PWMPOW, "pins": {"failsel": "high"}},
        "pwmdrv-strapped": {"dimming": _PWMPOW, "pins": {"pwmdrv": "high"}},
        "pwmpow-strapped": {"pins": {"pwmpow": "high"}},
        "failsel-gpio": {"pins": {"failsel": "GP5"}},
    },
    "bd81a24": {
        "boost": {"supply": _BOOST},
        "boost-no-taps": {"supply": _BOOST, "taps": None},
        "boost-sync": {"supply": _BOOST, **_SYNC},
        "buck": {"supply": {"topology": "buck", "vin": "30V"}},
        "sync": _SYNC,
        "no-short-detection": {"pins": {"shdeten": "high"}},
        "no-fault-pins": {"pins": {"fail1": None, "fail2": None}},
        "fast-clock": {"parts": {"r_rt": "3.9k", "l": "4.7uH"}},
    },
    "bd6142amuv": {
        "divider": {"dac": {"top": "33k", "bottom": "10k"}},
        "no-fault-pin": {"pins": {"fault": None}},
        "6-strings-no-taps": {"leds": {"strings": 6}, "taps": None},
        "high-floor": {"leds": {"min_current": "10mA"}},
    },
}
_CHANGES = {
    f"{chip}-{name}": (chip, changes)
    for chip in CHIPS
    for name, changes in (*_common(chip), *_OWN[chip].items())
}
VARIANTS = tuple(_CHANGES)


@cache
def board_named(name):
    chip, changes = _CHANGES[name]
    return variant(chip, **changes)
