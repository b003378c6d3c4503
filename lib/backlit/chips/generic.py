"""Any driver with enable and PWM pins. Its facts are the board file's [driver] table."""

from backlit.chips.base import FLAG_LED, FLAG_POWER, Chip

TYPE_CHECKING = False
if TYPE_CHECKING:
    from backlit.ports.interface import Board

_USUAL_WAIT_S = 0.05  # for a start or a restart that the file gives no time for
_TICKS_S = 0.002  # the fault pin means nothing until start-up is surely over
_USUAL_FLOOR = 0.1  # of full current, if the file gives the analog pin no lower limit
_LOWEST_FLOOR = 0.005


class Driver(Chip):
    name = "generic"
    enable_pin = "enable"
    fault_pins = (("fault", FLAG_POWER | FLAG_LED),)

    def __init__(self, board: "Board") -> None:
        super().__init__(board)
        limit = board["driver"].get
        self.supply_min_v = limit("vin_min", 0)
        self.supply_max_v = limit("vin_max", 1000)

        least_hz, most_hz = self.pwm_hz
        self.pwm_hz = limit("frequency_min", least_hz), limit("frequency_max", most_hz)
        self.shortest_high_s = limit("shortest_high")
        self.shortest_low_s = limit("shortest_low", 0)
        self.longest_low_s = limit("longest_low", 0)
        self.start_s = limit("start_time", _USUAL_WAIT_S) + _TICKS_S
        self.restart_s = limit("restart_time", _USUAL_WAIT_S)

        self.most_a = self.fixed_a = board["leds"]["current"] / self.joined
        if board["dac"]:
            self.a_per_v = self.fixed_a / limit("analog_full")
            self.analog_min_v = limit("analog_min", 0)
            self.analog_max_v = limit("analog_max", self.analog_max_v)
            self.least_a = _LOWEST_FLOOR * self.fixed_a
            self.floor_a = 0 if self.analog_min_v else _USUAL_FLOOR * self.fixed_a
