"""Every worked example in the five datasheets, to the last digit that it prints.

Where the print is a slip, the test holds the right figure and shows how the wrong one arose.
Times that only the firmware works out are held against its own chip modules.
"""

import math
from decimal import Decimal

import pytest

from backlit.chips import load_chip
from backlit_tools.chips import CHIPS, bd81a24, bd9420f, chip_of
from backlit_tools.circuit import formulas
from backlit_tools.circuit.formulas import Converter, divider_gain, divider_top
from backlit_tools.design import check_board
from board_variants import variant


def printed(figure):
    """Equal to whatever rounds to `figure`."""
    half_digit = 10.0 ** Decimal(figure).as_tuple().exponent / 2
    return pytest.approx(float(figure), abs=half_digit * (1 + 1e-9), rel=0)


def set_current(chip, ohms):
    return formulas.Setting(CHIPS[chip].fixed_set_v).current_a(ohms)


def limit_a(chip, r_cs):
    return CHIPS[chip].sense_v.typical / r_cs


def rt_clock_hz(r_rt):
    return chip_of(variant("bd93942f", {"parts.r_rt": r_rt})).clock_hz


def driver(chip, changes):
    return load_chip(variant(chip, changes | {"parts.capacitor_tolerance": 0}).values())


class TestBd93942f:
    def test_current_and_clock(self):
        assert set_current("bd93942f", 75e3) == printed("100e-3")
        assert rt_clock_hz(75e3) == printed("200e3")
        assert rt_clock_hz(100e3) == printed("150e3")

    def test_feedback_voltage(self):
        assert chip_of(variant("bd93942f", {"leds.current": 0.15})).pin_v.typical == printed("0.45")

    def test_overvoltage_divider(self):
        assert divider_top(10e3, 68, CHIPS["bd93942f"].ovp_v.typical) == printed("216.7e3")
        assert 2.9 * divider_gain(216.7e3, 10e3) == printed("65.7")
        assert 0.1 * divider_gain(216.7e3, 10e3) == printed("2.27")

    def test_timers(self):
        assert 2**12 / rt_clock_hz(75e3) == printed("0.02")
        assert 2**17 / rt_clock_hz(75e3) == printed("0.655")

    def test_inductor_currents(self):
        stage = Converter("boost", 14, 56, 0.4, 0.9, 200e3)
        assert stage.mean_a == printed("1.78")
        assert stage.ripple_a(33e-6) == printed("1.59")
        assert limit_a("bd93942f", 0.1) == printed("4.5")
        # Slip: 2.58 A, 0.258 V and 0.985 A are printed, from the two rounded figures above.
        assert stage.peak_a(33e-6) == printed("2.573")
        assert stage.valley_a(33e-6) == printed("0.982")


class TestBd9420f:
    def test_clock_and_timers(self):
        assert rt_clock_hz(75e3) == printed("200e3")
        hz = rt_clock_hz(100e3)
        assert 2**15 / hz == printed("218.5e-3")
        assert (2**15 + 2**7) / hz == printed("219.3e-3")
        assert 2**18 / hz == printed("1.748")
        assert 12480 / hz == printed("83.2e-3")

    def test_vref(self):
        assert 7.5 / divider_gain(88e3, 12e3) == printed("0.9")
        board = variant("bd9420f", {"dac": None, "parts.v_vref": 0.9, "leds.current": 0.06})
        assert chip_of(board).fixed_setting.volts == printed("0.300")
        assert chip_of(board).pin_v == (printed("0.55"), printed("0.60"), printed("0.65"))

    def test_output_swing_in_analog_dimming(self):
        assert (3.0 - 0.6) * CHIPS["bd9420f"].regulated_pin_v.typical == printed("1.6")

    def test_lsp_divider(self):
        threshold_v = 10 * bd9420f.lsp_v(51e3, 3.6e3)
        assert threshold_v == printed("4.984")
        assert (round(threshold_v, 3) - 5) / 5 == printed("-0.32e-2")

    def test_inductor_currents(self):
        stage = Converter("boost", 24, 40, 0.72, 0.9, 200e3)
        assert stage.mean_a == printed("1.33")
        assert stage.ripple_a(33e-6) == printed("1.45")
        assert stage.peak_a(33e-6) == printed("2.06")
        assert stage.peak_a(33e-6) * 0.1 == printed("0.206")
        assert limit_a("bd9420f", 0.1) == printed("4.0")
        # Slip: 0.60 A is printed, as 1.33 - 0.73, both already rounded.
        assert stage.valley_a(33e-6) == printed("0.606")

    def test_shutdown_time(self):
        # The firmware takes the resistor at +35%; the example is typical.
        changes = {"parts.c_reg": 1e-6, "parts.r_reg_discharge": 1e6 / 1.35}
        decay_s = driver("bd9420f", changes).regulator_decay_s({"taps": {}}, 7.5, 4.0)
        assert decay_s == printed("628.6e-3")


class TestBd6592muv:
    def test_sense_resistor(self):
        figures = check_board(variant("bd6592muv", {"parts.r_cs": "70m"})).figures
        values = {figure.name: figure.value for figure in figures}
        assert values["current limit, lowest"] == printed("1.00")
        assert values["current limit, highest"] == printed("1.86")

    def test_peak_current_1(self):
        # Slip: it states 6.5 V, and every figure comes from 6.0 V.
        stage = Converter("boost", 6.0, 39, 0.08, 0.85, 1e6)
        assert stage.ripple_a(4.7e-6) == printed("1.08")
        assert stage.mean_a == printed("0.61")
        assert stage.discontinuous_on_s(4.7e-6) == printed("0.90e-6")
        assert stage.duty / stage.clock_hz == printed("0.85e-6")
        assert stage.peak_a(4.7e-6, True) == printed("1.15")
        assert Converter("boost", 6.5, 39, 0.08, 0.85, 1e6).ripple_a(4.7e-6) == printed("1.15")

    def test_peak_current_2(self):
        stage = Converter("boost", 12, 39, 0.08, 0.85, 1e6)
        assert stage.ripple_a(4.7e-6) == printed("1.77")
        assert stage.mean_a == printed("0.31")
        assert stage.discontinuous_on_s(4.7e-6) == printed("0.41e-6")
        assert stage.duty / stage.clock_hz == printed("0.69e-6")
        # Slip: 1.05 A is printed, from the rounded 0.41 µs.
        assert stage.peak_a(4.7e-6, True) == printed("1.04")

    def test_current_table(self):
        table = {12: "40", 16: "30", 24: "20", 25.5: "18.8", 27: "17.8", 30: "16.0"}
        for kilohms, milliamps in table.items():
            assert set_current("bd6592muv", kilohms * 1e3) * 1e3 == printed(milliamps)

    def test_starting_current_table(self):
        # Backlit needs only the formula's range, 1 to 100 µA, which holds every row.
        least, most, _ = CHIPS["bd6592muv"].recommended["r_isetl"]
        for ohms, microamps in {6.2e3: "97", 10e3: "60", 47e3: "13", 1e5: "6", 56e4: "1.1"}.items():
            assert least <= ohms <= most
            assert 100 * least / ohms == printed(microamps)
        assert 100 * least / most == printed("1.0")

    def test_least_duty(self):
        for pin, duty in (("pwmdrv", "0.4e-2"), ("pwmpow", "1e-2")):
            assert driver("bd6592muv", {"dimming.input": pin}).shortest_high_s * 200 == printed(
                duty
            )

    # The 1.86 kΩ in series with RSTB is printed rightly, and has no test: a GPIO drives that pin.


class TestBd81a24:
    def test_current(self):
        assert set_current("bd81a24", 100e3) == printed("50e-3")

    def test_clock(self):
        assert bd81a24.clock_hz(27e3) == printed("300e3")
        # Slip: the table of limits has 2000 kHz as typical for 3.9 kΩ.
        assert bd81a24.clock_hz(3.9e3) == printed("1890e3")
        # Slip: the delays of 32770 clocks are called 100 ms.
        assert 32770 / bd81a24.clock_hz(27e3) == printed("109e-3")

    def test_overvoltage_trip(self):
        board = variant("bd81a24", {"parts.r_ovp_top": "330k", "parts.r_ovp_bottom": "22k"})
        assert chip_of(board).trip_v.typical == printed("32")

    @pytest.mark.parametrize(
        ("series", "vout", "top"), [(8, "29.1", "286.3e3"), (3, "11.6", "102.1e3")]
    )
    def test_overvoltage_divider(self, series, vout, top):
        board = variant("bd81a24", {"leds.vf": 3.2, "leds.vf_spread": 0.3, "leds.series": series})
        highest_v = chip_of(board).vout_v.most
        assert highest_v == printed(vout)
        assert divider_top(20e3, highest_v, CHIPS["bd81a24"].ovp_v.least) == printed(top)

    def test_boost_start_up(self):
        assert bd81a24.rise_s(7, 7, 300e3, 27e3, 0.01e-6, 0.01) == printed("0.0463")
        assert bd81a24.deadline_s(0.1e-6, 300e3) == printed("0.1603")

    def test_dissipation(self):
        stage = Converter("buck-boost", 12, (3.5 + 0.15) * 7 + 1, 0.05 * 1.05 * 4, 0.8, 2200e3)
        assert stage.mean_a == printed("0.843")
        assert stage.mean_a * stage.duty == printed("0.581")
        loss_w = CHIPS["bd81a24"].supply_current_a * 12
        loss_w += formulas.sink_loss_w(1, 4, 0.15 * 7, 0.05)
        chip = chip_of(variant("bd81a24", {"parts.c_iss": "2n"}))
        assert loss_w + chip.switch_loss_w(stage) == printed("1.087")

    def test_dimming_ratio(self):
        assert 1 / 100 / driver("bd81a24", {}).shortest_high_s == printed("10000")


class TestBd6142amuv:
    def test_overvoltage_margin(self):
        board = variant("bd6142amuv", {"leds.vf_spread": 0.3, "leds.series": 8})
        highest_v, ovp_v = chip_of(board).vout_v.most, CHIPS["bd6142amuv"].ovp_v
        assert highest_v == printed("28.96")
        assert highest_v * 1.06 == printed("30.70")
        assert highest_v * 1.06 * ovp_v.typical / ovp_v.least == printed("31.76")
        # Slip: 33.35 V is printed, from 1.26 V where the limit is 1.24 V.
        assert 31.76 * ovp_v.most / ovp_v.typical == printed("32.82")
        assert 31.76 * 1.26 / ovp_v.typical == printed("33.35")

    def test_overvoltage_dividers(self):
        for bottom, trip in {
            "95.3k": "28.90",
            "82k": "33.40",
            "73.2k": "37.27",
            "68k": "40.02",
        }.items():
            board = variant("bd6142amuv", {"parts.r_ovp_bottom": bottom})
            assert chip_of(board).trip_v.typical == printed(trip)

    def test_soft_start_and_least_duty(self):
        chip = driver("bd6142amuv", {"parts.soft_start_margin": 0})
        assert chip.start_on_s / (16e-6 - chip.start_dead_s) / 25e3 == printed("172e-3")
        assert chip.shortest_high_s * 200 == printed("0.1e-2")

    def test_current_table(self):
        for kilohms, milliamps in {
            24: "30.0",
            30: "24.0",
            36: "20.0",
            43: "16.7",
            68: "10.6",
        }.items():
            assert set_current("bd6142amuv", kilohms * 1e3) * 1e3 == printed(milliamps)

    def test_peak_current_1(self):
        stage = Converter("boost", 7, 32, 0.12, 0.88, 1.2e6)
        assert stage.mean_a == printed("0.62")
        assert stage.duty / stage.clock_hz == printed("0.65e-6")
        assert stage.ripple_a(10e-6) == printed("0.46")
        assert stage.peak_a(10e-6, True) == printed("0.85")
        # Slip: 1.07 µs is printed, from the rounded 0.62 A.
        assert stage.discontinuous_on_s(10e-6) == printed("1.077e-6")

    def test_peak_current_2(self):
        stage = Converter("boost", 16, 32, 0.12, 0.88, 1.2e6)
        assert stage.mean_a == printed("0.27")
        # Slips: these are printed cut short, as 0.37 and 0.41 µs, and 0.59 A comes from 0.37 µs.
        assert stage.discontinuous_on_s(10e-6) == printed("0.377e-6")
        assert stage.duty / stage.clock_hz == printed("0.417e-6")
        assert stage.peak_a(10e-6, True) == printed("0.603")

    @pytest.mark.parametrize(
        ("vin", "load_a", "boundary"), [(7, 0.12, "4.15e-6"), (12, 0.06, "19.5e-6")]
    )
    def test_conduction_mode(self, vin, load_a, boundary):
        stage = Converter("boost", vin, 32, load_a, 1, 1.2e6)  # this formula has no efficiency
        assert stage.inductance_for_ripple(2 * stage.mean_a) == printed(boundary)

    def test_output_ripple(self):
        stage = Converter("boost", 12, 32, 0.12, 0.88, 1.2e6)
        ripple_v = CHIPS["bd6142amuv"].output_ripple_v(stage, 10e-6, 8.8e-6 * 0.5, 0)
        # Slip: 8.5 mV is printed, with 1 - D where the formula above it has D.
        assert ripple_v == printed("14.2e-3")
        assert ripple_v / stage.duty * (1 - stage.duty) == printed("8.5e-3")


def test_formulas_that_have_no_example_by_hand_calculation():
    stage = Converter("boost", 24, 40, 0.72, 0.9, 200e3)
    ripple_v = 2.0606 * 0.02 + 0.72 / 0.9 / 47e-6 / 200e3
    assert CHIPS["bd9420f"].output_ripple_v(stage, 33e-6, 47e-6, 0.02) == printed(f"{ripple_v:.4}")
    # The pole is at 60.95 Hz and the RHP zero at 96.46 kHz.
    r_fb1, c_fb1 = CHIPS["bd9420f"].compensation(stage, 33e-6, 47e-6, 0.1)
    assert (r_fb1, c_fb1) == (printed("2374"), printed("1.10e-6"))
    c_fb1 = CHIPS["bd93942f"].compensation(stage, 33e-6, 47e-6, 0.1)[1]
    assert c_fb1 == pytest.approx(5 / (2 * math.pi * 2374 * 96.46e3), rel=1e-3)

    buck = Converter("buck", 24, 8, 0.2, 0.8, 300e3)
    assert (buck.mean_a, buck.ripple_a(22e-6)) == (printed("0.250"), printed("0.808"))
    both = Converter("buck-boost", 12, 24, 0.2, 0.8, 300e3)
    assert both.ripple_a(22e-6) == printed("1.212")
    assert CHIPS["bd81a24"].output_ripple_v(both, 22e-6, 40e-6, 0.01) == printed("0.429")
