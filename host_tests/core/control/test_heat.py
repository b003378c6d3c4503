"""The NTC: cutting back, going off, coming back, and failing."""

from itertools import pairwise

import pytest

from backlit.control.ntc import Ntc
from core.control.product import NTC, lights_over, play, product
from core.probes import lightness
from rig import variant

ON_MCU = {"pin": "GP28", "top": "10k", "r25": "10k", "beta": 3950}


def lit(ntc=NTC, **options):
    lines = ("@temperature 25C", "on 100 0", "@until state=on level=100")
    return product(*lines, taps={"ntc": ntc}, **options)


# Ohms from the beta equation for 10 k and B = 3950.
@pytest.mark.parametrize(
    ("celsius", "ohms"), [(-20, 105_385), (0, 33_621), (25, 10_000), (83, 1156), (125, 358.8)]
)
def test_volts_become_degrees(celsius, ohms):
    ntc = Ntc(variant("bd81a24", taps={"ntc": ON_MCU}).values())
    tenths = ntc.tenths_at(round(3300 * ohms / (ohms + 10_000)))
    assert tenths / 10 == pytest.approx(celsius, abs=0.4)


@pytest.mark.parametrize("ntc", [NTC, ON_MCU])
def test_it_cuts_back_smoothly_goes_off_and_returns_with_hysteresis(ntc):
    simulation = lit(ntc)
    backlight = simulation.program.backlight
    play(simulation, "@temperature 68C", "@wait 1s", "@expect level=100", "@temperature 88C 4s")
    levels = [lightness(light) for light in lights_over(simulation, 6000)]
    assert all(-0.05 < before - after < 0.3 for before, after in pairwise(levels))
    assert backlight.level == pytest.approx(28, abs=3)
    assert backlight.temperature == pytest.approx(88, abs=0.7)

    play(simulation, "@expect faults=none target=100", "@temperature 92C", "@until faults=hot 3s")
    play(simulation, "@expect state=waiting wait=heat", "clear", "on 100", "@temperature 87C")
    assert max(lights_over(simulation, 2000)) == 0
    play(simulation, "@temperature 83C", "@until state=on faults=none retries=0 3s")
    play(simulation, "@temperature 40C", "@until level=100 3s")


def test_the_limit_holds_through_a_long_fade_and_for_every_zone():
    simulation = lit(chip="bd9420f")
    play(simulation, "set 0 3600s", "@temperature 80C", "@wait 2s")
    assert simulation.program.backlight.level == pytest.approx(60, abs=2)
    play(simulation, "zone 2 100 0", "@wait 100ms")
    assert lightness(max(simulation.hardware.string_light)) == pytest.approx(60, abs=2)


def test_a_panel_that_is_too_hot_at_boot_is_never_seen_lit():
    simulation = product("boot on", "save", "@temperature 95C", "@reset", taps={"ntc": NTC})
    assert max(lights_over(simulation, 1500)) < 1e-5
    play(simulation, "@expect faults=hot")


@pytest.mark.parametrize("failure", ["ntc-open", "ntc-short"])
@pytest.mark.parametrize("ntc", [NTC | {"filter": "10uF"}, ON_MCU])
def test_a_broken_ntc_limits_the_light_and_never_darkens_it(failure, ntc):
    simulation = lit(ntc, seed=2)
    play(simulation, "@noise 20mV", f"@inject {failure}")
    assert min(lights_over(simulation, 2200)) > 0.1
    play(simulation, "@expect state=on faults=ntc level=50")
    assert simulation.program.backlight.temperature is None
    play(simulation, "@repair", "@until faults=none level=100 3s")


def test_an_ntc_that_breaks_in_the_heat_gives_no_more_than_the_least_limit():
    simulation = lit()
    play(simulation, "@temperature 100C", "@until faults=hot", "@inject ntc-open")
    play(simulation, "@until faults=ntc state=on", "@wait 2s", "@expect level=20")


def test_a_lost_adc_is_an_unknown_temperature_and_neither_hot_nor_a_broken_ntc():
    simulation = lit()
    play(simulation, "@inject adc-gone", "@wait 2500ms", "@expect state=on faults=adc level=50")
    assert simulation.program.backlight.temperature is None


@pytest.mark.parametrize("celsius", [-30, 150])
def test_the_ends_of_the_range_are_no_broken_ntc(celsius):
    simulation = lit(seed=3)
    play(simulation, "off 0", f"@temperature {celsius}C", "@wait 1s")
    assert "ntc" not in simulation.program.backlight.faults
    assert simulation.program.backlight.temperature == pytest.approx(celsius, abs=6)


def test_noise_does_not_move_a_light_that_is_cut_back():
    simulation = lit()
    play(simulation, "@noise 20mV", "@temperature 80C", "@wait 4s")
    assert len(set(lights_over(simulation, 4000))) == 1
