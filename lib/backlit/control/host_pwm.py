"""`control.pwm`: the duty on a pin is the wanted share of full light."""

from backlit.control.duty import DutyMeter

TYPE_CHECKING = False
if TYPE_CHECKING:
    from backlit.light.dimmer import Dimmer
    from backlit.ports.interface import HighTime
    from backlit.supervision.wishes import Wishes

_SOURCE = b"pwm"
_FADE_MS = 15  # from one measurement to the next


class HostPwm:
    def __init__(
        self, counter: "HighTime", wishes: "Wishes", dimmer: "Dimmer", switches_on: bool
    ) -> None:
        """It `switches_on` when pulses begin, if the host has no enable pin to do that with."""
        self._counter = counter
        self._wishes = wishes
        self._dimmer = dimmer
        self._switches_on = switches_on
        self._meter = DutyMeter()
        self._level = -1

    def share(self) -> int:
        return self._meter.share

    def poll(self) -> None:
        if self._level < 0:
            self._level = 0  # the stored level must not flash up while the duty is measured
            self._wishes.offer_level(0, _SOURCE)
        counter = self._counter
        counter.sample()
        if not self._meter.add(counter.high_ticks, counter.total_ticks):
            return
        level = self._dimmer.curve.level(self._meter.share)
        if level and not self._level and self._switches_on:
            self._wishes.switch_on(level, _FADE_MS, _SOURCE)
        elif level != self._level:
            self._wishes.set_level(level, _FADE_MS, _SOURCE)
        self._level = level
