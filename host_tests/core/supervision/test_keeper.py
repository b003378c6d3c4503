"""What is stored however busy the board is, and what never is."""

from types import SimpleNamespace

import pytest

from backlit import settings
from backlit.supervision.keeper import Keeper
from backlit.supervision.supervisor import ON, STARTING
from core.control.product import AMBIENT, HANDS, HOST, KNOB, play, product
from core.probes import settle
from core.supervision.test_settings import PLAIN, boot_with, plain, skip_ahead
from rig import lit, say, variant


@pytest.mark.parametrize("traffic", [["set 90"], ["set 90", "set 10"], ["status"]])
def test_off_is_stored_within_a_minute_whatever_the_traffic(traffic):
    simulation = plain()
    say(simulation, "boot last", "on 90", "save", "off")
    for turn in range(31):
        simulation.command(traffic[turn % len(traffic)])
        skip_ahead(simulation, 2)
    simulation.power_cycle()
    simulation.wait(400)
    assert simulation.status()["state"] == "off"


def test_a_change_is_stored_though_the_light_never_stops_fading():
    simulation = lit(variant("bd81a24", **PLAIN), 50)
    say(simulation, "boot on")
    for turn in range(31):
        say(simulation, f"set {60 + turn} 600s")
        skip_ahead(simulation, 2)
    assert simulation.flash.writes == 1
    simulation.power_cycle()
    settle(simulation)


def test_the_hosts_pins_a_knob_and_a_sensor_never_wear_the_flash():
    simulation = product("boot last", "save", control=HOST, taps={"knob": KNOB, "ambient": AMBIENT})
    for turn in range(1, 5):
        play(simulation, f"@input enable {turn % 2}", f"@input ambient {turn / 2}V", "@wait 200ms")
        play(simulation, f"@input pwm {20 * turn}% 1kHz", f"@input knob {turn}0%", "@wait 300ms")
        assert simulation.status()["source"] in ("pwm", "knob")
        skip_ahead(simulation, 20)
    assert simulation.flash.writes == 1


def test_keys_are_stored_like_commands():
    simulation = product("boot last", "save", "@input button 100ms", control=HANDS)
    play(simulation, "@wait 300ms", "@input encoder -3", "@wait 300ms")
    skip_ahead(simulation, 62)
    simulation.power_cycle()
    settle(simulation)
    assert simulation.status()["target"] == "44"


def test_the_frequency_is_stored_like_the_level():
    simulation = plain()
    say(simulation, "freq 1000")
    skip_ahead(simulation, 6)
    simulation.power_cycle()
    assert simulation.command("freq") == ["ok freq=1000"]


def test_a_stored_frequency_that_the_chip_cannot_take_gives_way_to_the_board_files():
    simulation = plain()
    own = simulation.command("freq")
    record = settings.pack([0, 0, 0, 0, 3700, 3700, 3700, 3700, 4_000_000_000, 0])
    assert boot_with(simulation, record)["target"] == "37"
    assert simulation.command("freq") == own


def test_auto_is_stored():
    simulation = product(taps={"ambient": AMBIENT})
    for word in ("off", "on"):
        say(simulation, f"auto {word}", "save")
        simulation.power_cycle()
        assert simulation.status()["auto"] == word


class Bench:
    """A keeper among plain values."""

    def __init__(self):
        self.records = []
        self.has_room = True
        port = SimpleNamespace(
            missing=[], was_watchdog_reset=False, stored_records=list, store_record=self._store
        )
        wishes = SimpleNamespace(
            uses=0, kept_on=False, has_ambient=False, kept_target=50, kept_levels=[50]
        )
        self.supervisor = SimpleNamespace(
            lock_reason=0, state=ON, may_stall=lambda: self.supervisor.state == ON, is_enabled=bool
        )
        self.keeper = Keeper({"policy": {"boot": "off"}}, port, wishes, self.supervisor)
        self.keeper.resume(SimpleNamespace(record=id), None)

    def _store(self, record):
        if self.has_room:
            self.records.append(settings.unpack(record))
        return self.has_room

    def run(self, seconds):
        """Return whether each record so far is of a lock-out."""
        for _ in range(seconds):
            self.keeper.tick(1000)
        return [fields[settings.IS_LOCKED] for fields in self.records]


def test_a_lock_out_and_a_clear_are_stored_at_once():
    bench = Bench()
    bench.supervisor.lock_reason = 5
    assert bench.run(1) == [1]
    bench.supervisor.lock_reason = 0
    bench.keeper.note_clear()
    assert bench.run(1) == [1, 0]


def test_a_lock_out_that_keeps_ending_by_itself_does_not_wear_the_flash():
    bench = Bench()
    for _ in range(50):  # for ten minutes
        for reason in (5, 0):
            bench.supervisor.lock_reason = reason
            bench.run(6)
    assert len(bench.records) <= 2 * 10
    assert bench.run(60)[-1] == 0


def test_not_even_an_overdue_write_stalls_a_start_up():
    bench = Bench()
    bench.supervisor.state = STARTING
    bench.keeper.set_boot_mode(settings.BOOT_ON)
    assert bench.run(100) == []
    bench.supervisor.state = ON
    assert bench.run(1) == [0]


def test_a_write_that_failed_is_tried_again_a_minute_later():
    bench = Bench()
    bench.has_room = False
    bench.keeper.set_boot_mode(settings.BOOT_ON)
    bench.run(5)
    bench.has_room = True
    assert bench.run(59) == []
    assert bench.run(1) == [0]
