import io
import sys
from types import SimpleNamespace

import pytest

from backlit_tools.sim.peripherals import PowerCut, WatchdogTimeout


def record(number):
    return b"\x01" + number.to_bytes(31, "big")


def test_records_come_back_newest_first_and_128_fit_between_erases(make_rig):
    rig = make_rig()
    port = rig.boot()
    assert list(port.stored_records()) == []
    assert all(port.store_record(record(n)) for n in range(128))
    assert list(rig.boot().stored_records()) == [record(n) for n in reversed(range(128))]
    assert rig.flash.erases == 0
    assert rig.boot().store_record(record(128))
    assert list(rig.boot().stored_records()) == [record(128)]
    assert rig.flash.erases == 1


@pytest.mark.parametrize("cut_after", range(33))
def test_a_cut_append_keeps_the_old_record_and_the_next_needs_no_erase(make_rig, cut_after):
    rig = make_rig()
    port = rig.boot()
    port.store_record(record(1))
    rig.flash.cut_after_bytes = cut_after
    with pytest.raises(PowerCut):
        port.store_record(record(2))
    port = rig.boot()
    assert record(1) in list(port.stored_records())
    assert port.store_record(record(3))
    assert next(iter(rig.boot().stored_records())) == record(3)
    assert rig.flash.erases == 0


def test_after_an_erase_the_record_is_the_first_thing_programmed(make_rig):
    rig = make_rig()
    rig.flash.data[:] = bytes(4096)
    rig.flash.cut_after_bytes = 32
    with pytest.raises(PowerCut):
        rig.boot().store_record(record(7))
    assert list(rig.boot().stored_records()) == [record(7)]


def test_a_record_that_ends_in_blank_bytes_keeps_its_slot(make_rig):
    rig = make_rig()
    odd = b"\x01" + b"\xff" * 31
    rig.boot().store_record(odd)
    rig.boot().store_record(record(2))
    assert list(rig.boot().stored_records()) == [record(2), odd]


def test_the_console_never_blocks(make_rig):
    rig = make_rig()
    port = rig.boot()
    assert rig.modules["supervisor"].runtime.autoreload is False
    rig.serial.typed.extend(b"\x00\xff")
    assert [port.read_byte() for _ in range(3)] == [0, 255, -1]
    data, sent = bytes(range(256)) * 2, 0
    while taken := port.write(data, sent):
        sent += taken
    assert 0 < sent < len(data)
    assert rig.serial.take_output() == data[:sent]
    rig.serial.connected = False
    assert port.write(data, 12) == len(data) - 12
    assert not rig.serial.output


def test_a_board_without_usb_cdc_uses_the_standard_streams(make_rig, monkeypatch, capsys):
    rig = make_rig(mcu_type="generic")
    port = rig.boot(change_modules=lambda modules: modules.update(usb_cdc=None))
    runtime = rig.modules["supervisor"].runtime
    monkeypatch.setattr("sys.stdin", io.StringIO("a"))
    runtime.serial_bytes_available = 0
    assert port.read_byte() == -1
    runtime.serial_bytes_available = 1
    assert port.read_byte() == ord("a")
    assert port.write(b"-ok\r\nmore", 1) == 4
    assert capsys.readouterr().out == "ok\n"


@pytest.mark.parametrize("start_ms", [0, 2**19 - 1, 536_870, 2**26 - 1, 2**29 - 1])
def test_microsecond_ticks_follow_milliseconds_through_every_wrap(make_rig, start_ms):
    rig = make_rig()
    port = rig.boot(ticks_start_ms=start_ms)
    before_us = port.ticks_us()
    rig.wait_us(3000)
    assert port.ticks_ms() == (start_ms + 3) % 2**29
    assert (port.ticks_us() - before_us) % 2**29 == 3000


def test_the_watchdog_runs_out_unless_fed_or_stopped(make_rig):
    rig = make_rig()
    port = rig.boot()
    port.start_watchdog(100)
    for _ in range(3):
        rig.wait_us(90_000)
        port.feed_watchdog()
    port.stop_watchdog()
    rig.wait_us(200_000)
    port.start_watchdog(100)
    with pytest.raises(WatchdogTimeout):
        rig.wait_us(101_000)


def test_a_reload_after_a_watchdog_reset_is_not_another(make_rig):
    def reload_after_timeout(modules):
        modules["microcontroller"].cpu.reset_reason = "watchdog"

    assert make_rig().boot("watchdog").was_watchdog_reset
    assert not make_rig().boot("reset").was_watchdog_reset
    assert not make_rig().boot("reload", change_modules=reload_after_timeout).was_watchdog_reset


def test_a_bare_mcu_says_what_it_lacks(make_rig):
    def strip(modules):
        modules["microcontroller"].nvm = modules["microcontroller"].watchdog = None

    assert make_rig().boot().missing == []
    port = make_rig(mcu_type="generic").boot(change_modules=strip)
    assert port.missing == ["pwm-alignment", "watchdog", "storage"]
    port.start_watchdog(100)
    port.feed_watchdog()
    assert not port.store_record(record(1))
    assert list(port.stored_records()) == []


@pytest.mark.parametrize(
    ("platform", "missing"),
    [
        ("RP2040", ["watchdog-stop"]),
        ("Espressif", ["watchdog-stop", "safe-storage"]),
        ("nRF52840", ["watchdog", "safe-storage"]),
    ],
)
def test_each_family_says_what_it_cannot_promise(make_rig, platform, missing):
    system = SimpleNamespace(platform=platform, implementation=sys.implementation)
    rig = make_rig(mcu_type="generic")
    port = rig.boot(change_modules=lambda modules: modules.update(sys=system))
    port.start_watchdog(1000)
    assert port.missing == ["pwm-alignment", *missing]
    assert (rig.mcu.watchdog.mode is None) == ("watchdog" in missing)


def test_it_carries_on_when_the_registers_are_refused(make_rig):
    def refuse(**_):
        raise ValueError("Address range not allowed")

    rig = make_rig(mcu_type="rp2350")
    refusing = SimpleNamespace(AddressRange=refuse)
    port = rig.boot(change_modules=lambda modules: modules.update(memorymap=refusing))
    port.pwm([4], 200).start([30000])
    rig.wait_us(6000)
    assert port.missing == ["pwm-alignment"] and rig.signal("pwma").high_ns > 0


@pytest.mark.parametrize("engine", ["SoftwarePWM", "HardwarePWM"])
def test_a_raspberry_pi_owns_up_to_software_pwm(make_rig, engine):
    class PiOutput(SimpleNamespace):
        _pwm = SimpleNamespace(_engine=type(engine, (), {})())

    rig = make_rig(mcu_type="generic")
    pwmio = SimpleNamespace(PWMOut=lambda _, **settings: PiOutput(**settings))
    port = rig.boot(change_modules=lambda modules: modules.update(pwmio=pwmio))
    port.owns_pin_functions = False
    port.pwm([4], 200)
    assert ("hardware-pwm" in port.missing) == (engine == "SoftwarePWM")
