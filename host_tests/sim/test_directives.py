import pytest

from backlit_tools.errors import BacklitError
from backlit_tools.sim.session import Session
from backlit_tools.sim.simulation import Simulation
from board_variants import variant


def ran(*lines):
    session = Session(Simulation(variant("bd81a24")))
    for line in lines:
        session.run_line(line)
    return session.simulation


def test_until_returns_as_soon_as_status_matches(capsys):
    simulation = ran("on 40 0", "@wait 300ms", "set 80 1s", "@UNTIL Level=80 state=on")
    assert 1_250_000 < simulation.now_us < 1_360_000
    assert "FAILED" not in capsys.readouterr().out


@pytest.mark.parametrize(("time", "seconds"), [("", 10), ("250ms", 0.25), ("0,5 s", 0.5), ("0", 0)])
def test_until_fails_after_its_time(time, seconds, capsys):
    simulation = ran(f"@until state=on {time}")
    assert simulation.now_us == pytest.approx(seconds * 1e6, abs=15_000)
    assert f"FAILED line 1: after {seconds:g} s, state is off, not on" in capsys.readouterr().out


def test_an_until_that_fails_fails_the_run(sim):
    assert sim("@until state=on 20ms\n").status == 1


@pytest.mark.parametrize("written", ["-30C", "-30", "-30 °C", "\N{MINUS SIGN}30c", "-30,0C 0"])
def test_temperature_at_once(written):
    assert ran(f"@temperature {written}").hardware.temperature_c == -30


@pytest.mark.parametrize("written", ["85C 600ms", "+85 C 0.6 s", "85 600ms"])
def test_a_ramp_runs_beside_the_script(written):
    hardware = ran(f"@temperature {written}", "@wait 100ms").hardware
    assert hardware.temperature_c == pytest.approx(35, abs=0.2)


@pytest.mark.parametrize(("written", "ohm"), [("1M", 1e6), ("100 kΩ", 1e5), ("4k7", 4700)])
def test_a_leak(written, ohm):
    strings = ran(f"@inject LEAK 2 {written}").hardware.chip.fitted
    assert [string.leak_ohm for string in strings] == [0, ohm, 0, 0]


def test_noise_and_offset_reach_the_adc():
    hardware = ran("@offset 0.5 V", "@noise 20mV").hardware
    samples_v = [hardware.analog_pin_volts(26) for _ in range(200)]
    assert 0.42 < min(samples_v) < 0.47 and 0.53 < max(samples_v) < 0.58


@pytest.mark.parametrize(
    ("line", "message"),
    [
        ("@until", "takes pairs"),
        ("@until 2s", "takes pairs"),
        ("@until state=on 5", "a time up to 24h"),
        ("@until state=on 25h", "a time up to 24h"),
        ("@until 2s state=on", "takes pairs"),
        ("@temperature", "degrees Celsius"),
        ("@temperature 80F", "degrees Celsius"),
        ("@temperature 20C 5", "a time"),
        ("@temperature 20C -1s", "a time"),
        ("@temperature 20C 1s 2s", "a time"),
        ("@temperature 300C", "-60 to 150 °C, not 300 °C"),
        ("@noise loud", "such as 20mV"),
        ("@noise 20", "0 to 1 V, not 20 V"),
        ("@noise -1mV", "0 to 1 V"),
        ("@offset", "such as -20mV"),
        ("@inject leak 2", "a string and a resistance"),
        ("@inject leak 2 1V", "a string and a resistance"),
        ("@inject leak 2 1m", "10 Ω to 1 GΩ, not 0.001 Ω"),
        ("@inject leak 9 1M", "1 to 4, not 9"),
        ("@inject ntc-short", "needs taps.ntc"),
        ("@temp 20C", "@temperature"),
    ],
)
def test_bad_directives_name_the_cause(line, message):
    with pytest.raises(BacklitError, match=message):
        ran(line)
