"""The driver's control pins, and the order in which they move."""

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Callable

    from backlit.chips.base import Chip
    from backlit.ports.interface import Board, Port


def count_zones(board: "Board", chip: "Chip") -> int:
    return (board["leds"]["strings"] - 1) // chip.strings_per_zone + 1


class Pins:
    def __init__(self, board: "Board", chip: "Chip", port: "Port") -> None:
        wired = {name: pin for name, pin in board["pins"].items() if pin not in ("high", "low")}
        self.zone_count = count_zones(board, chip)
        self._enable = port.output(wired[chip.enable_pin])
        self._high = [port.output(wired[name]) for name in chip.high_pins if name in wired]
        pwm_gpios = [wired[name] for name in chip.pwm_pins[: self.zone_count]]
        for name in chip.low_pins + chip.pwm_pins[self.zone_count :]:
            if name in wired and wired[name] not in pwm_gpios:
                port.output(wired[name])
        dimming = board["dimming"]
        self.pwm = port.pwm(pwm_gpios, dimming["frequency"], dimming["phase"] == "staggered")
        self._written = [0] * self.zone_count
        self._sync = port.pwm([wired["sync"]], chip.sync_hz) if chip.sync_hz else None

    def power_on(self, duties: "list[int]") -> None:
        if self._sync:
            self._sync.start((32768,))
        for drive in self._high:
            drive(1)
        self._enable(1)
        self.pwm.start(duties)
        for zone in range(len(duties)):
            self._written[zone] = duties[zone]

    def write(self, duties: "list[int]") -> None:
        written = self._written
        zone = 0
        for duty in duties:
            if duty != written[zone]:
                written[zone] = duty
                self.pwm.set_duty(zone, duty)
            zone += 1

    def retune(self, hz: int, choose_duties: "Callable[[], list[int]]") -> None:
        self.pwm.retune(hz, choose_duties)
        self._written = [-1] * self.zone_count

    def disable(self) -> None:
        """Enable falls first, so that the chip never sees a pulse cut short."""
        self._enable(0)

    def stop(self) -> None:
        self.pwm.stop()
        for drive in self._high:
            drive(0)
        if self._sync:
            self._sync.stop()
