"""Builds the parts that every backlight needs, and hands each one what it uses.

No part is given this object: only `backlight` and `program` hold it.
"""

from backlit.chips import load_chip
from backlit.clock import Stopwatch
from backlit.diagnosis.diagnosis import Diagnosis
from backlit.events import Events
from backlit.faults import Faults
from backlit.light.dimmer import Dimmer
from backlit.light.pins import Pins
from backlit.schedule import Schedule
from backlit.sensing.bus import Bus
from backlit.sensing.flags import Flags
from backlit.sensing.supply import Supply
from backlit.sensing.taps import Taps
from backlit.supervision.discharge import Discharge
from backlit.supervision.sequencer import Sequencer
from backlit.supervision.supervisor import Supervisor
from backlit.supervision.wishes import Wishes

TYPE_CHECKING = False
if TYPE_CHECKING:
    from backlit.ports.interface import Board, Port


class Core:
    def __init__(self, board: "Board", port: "Port", low_since_ms: "int | None" = None) -> None:
        """`low_since_ms` is the tick at which enable went low, if that was before this call."""
        self.chip = chip = load_chip(board)
        pins = Pins(board, chip, port)
        stopwatch = Stopwatch(port.ticks_ms, low_since_ms)
        self.dimmer = dimmer = Dimmer(board, chip, pins.pwm, pins.zone_count)

        self.taps = taps = Taps(board, port)
        self.log = log = Events(
            Stopwatch(port.ticks_ms), taps.mv, taps.mean_mv, dimmer.duties, chip.strings_per_zone
        )
        self.listed = listed = Faults(board["leds"]["strings"], log)
        self.flags = flags = Flags(board, chip, port, log)
        self.bus = bus = Bus(board, port, taps, listed, dimmer.dac_code, chip.count_s)
        self.supply = supply = Supply(board, chip, taps, listed)

        self.diagnosis = diagnosis = Diagnosis(
            board, chip, taps, flags, supply, dimmer, listed, log
        )
        discharge = Discharge(board, chip, taps)
        self.sequencer = sequencer = Sequencer(
            board, chip, pins, dimmer, bus, supply, discharge, diagnosis, stopwatch
        )
        self.supervisor = supervisor = Supervisor(
            board, sequencer, dimmer, diagnosis, bus, supply, listed, log
        )
        self.wishes = Wishes(board, supervisor, dimmer.fades)

        def scan(elapsed_ms: int) -> None:
            bus.service(elapsed_ms)
            supply.update()

        self.schedule = Schedule(port, flags.poll, scan, supervisor.tick, diagnosis.step)
        self.schedule.add_chore(log.keep_time, 1000)
        self.input_readers = {}
        if "control" in board or "sensors" in board:
            from backlit.control import add_inputs

            add_poll, add_chore = self.schedule.add_poll, self.schedule.add_chore
            self.input_readers = add_inputs(
                board, port, self.wishes, dimmer, taps, listed, add_poll, add_chore
            )
