"""The whole simulated board, as the MCU and a test see it."""

from collections.abc import Mapping

from backlit_tools.schema.model import Board, Pin

from . import harsh as harsh_world
from .chips import MODELS
from .injection import BESIDE_THE_CHIP, inject
from .peripherals import Peripherals
from .rules import Rules
from .safe_state import SafeState
from .temperature import ROOM_C, Temperature
from .timing import LONG_AGO, MS, NEVER, US, Clock
from .tolerances import Draw
from .waveform import Waveform

STEP_NS = 1 * MS
IDLE_STEP_NS = 10 * MS  # with the chip off, only slow decays are left
HIGHEST_SUPPLY_V = 100.0
SUDDEN_K_PER_S = 100.0  # no real panel changes faster, so no host need keep up with it
DAC_RULES = ("analog-range", "drain-brightness")


class Hardware:
    """Starts at time 0 with the supply present, the chip discharged and the MCU's pins floating.

    `seed` draws every tolerance; None is nominal. `harsh` also draws the harsh world, from seed 0
    if there is none. `readings` fixes, by name, the points on which the chip's datasheet can be
    read in two ways.
    """

    def __init__(
        self,
        board: Board,
        seed: int | None = None,
        readings: Mapping[str, bool] | None = None,
        *,
        harsh: bool = False,
    ) -> None:
        model = MODELS[board.chip]
        for name in readings or ():
            if name not in model.READINGS:
                known = ", ".join(model.READINGS) or "none"
                raise ValueError(f"there is no reading {name!r}; this chip has {known}")
        draw = Draw(board, seed, readings, harsh)
        self.board = board
        self.seed = seed
        self.now_us = 0
        self._clock = Clock()
        self._rules = Rules(self._clock)
        self.violations = self._rules.violations
        self.chip = chip = model(board, draw, self._clock, self._rules)
        self._safe_state = SafeState((chip.enable, *chip.pwms), self._clock, self._rules)
        self._peripherals = parts = Peripherals(
            board, chip, self._clock, draw, self._dac_changed, self._safe_state
        )
        self.bus, self.dac, self.adcs = parts.bus, parts.dac, parts.adcs
        chip.host_sees_supply = parts.shows_supply
        self._stuck_pins: dict[str, bool] = {}
        self._temperature = Temperature(
            draw.harsh("temperature", harsh_world.CELSIUS, ROOM_C), self._clock
        )
        self._temperature_changed()
        chip.stage.set_supply(board.supply.vin)
        self.power_cycle()

    def advance_to(self, time_us: int) -> None:
        """Lets time pass. An earlier time than now does nothing."""
        clock, chip, temperature = self._clock, self.chip, self._temperature
        end_ns = round(time_us * US)
        if clock.ns < end_ns:
            self.now_us = time_us
        while clock.ns < end_ns:
            if self._settled:
                clock.ns = end_ns if end_ns < temperature.next_step_ns else temperature.next_step_ns
            else:
                self._step(min(end_ns - clock.ns, STEP_NS if chip.awake else IDLE_STEP_NS))
            for adc in self.adcs.values():
                if adc.done_ns <= clock.ns:
                    adc.finish()
            if temperature.next_step_ns <= clock.ns:
                temperature.step()
                self._temperature_changed()

    def _step(self, dt_ns: int) -> None:
        chip, rules, safe_state = self.chip, self._rules, self._safe_state
        start_ns = self._clock.ns
        self._clock.ns += dt_ns
        chip.step(dt_ns)
        self._peripherals.follow(start_ns)
        if rules.pending:
            rules.review()
        if safe_state.deadline_ns <= self._clock.ns:
            safe_state.deadline_passed()
        self._settled = chip.settled and not rules.pending and safe_state.deadline_ns == NEVER

    # The MCU's side

    def set_level(self, pin_name: str, level: bool | None) -> None:
        """Drives a control pin, or floats it with None."""
        pin = self._driven(pin_name)
        was_duty, since_ns = pin.duty, pin.steady_since_ns
        pin.hold(level, self._clock.ns)
        self._pin_changed(pin, was_duty, since_ns)

    def set_pwm(
        self, pin_name: str, period_ns: int, high_ns: int, rise_ns: int | None = None
    ) -> None:
        """Puts a pulse train on a control pin from now on; rise_ns is the start of any period."""
        period_ns, high_ns = round(period_ns), round(high_ns)
        if not 0 <= high_ns <= period_ns or not period_ns:
            raise ValueError(f"a period of {period_ns} ns cannot be high for {high_ns} ns")
        if high_ns in (0, period_ns):
            self.set_level(pin_name, high_ns > 0)
            return
        pin = self._driven(pin_name)
        was_duty, since_ns = pin.duty, pin.steady_since_ns
        pin.pulse(period_ns, high_ns, self._clock.ns if rise_ns is None else round(rise_ns))
        self._pin_changed(pin, was_duty, since_ns)

    def read_pin(self, pin_name: str) -> bool:
        """The level of a fault pin."""
        level = self.chip.fault_pin(self._fault_pin(pin_name))
        return self._stuck_pins.get(pin_name, level)

    def analog_pin_volts(self, pin: Pin) -> float:
        """One sample at the MCU's own ADC, pick-up included. `pin` is as the board gives it."""
        return self._peripherals.analog_pin_volts(pin)

    def program_ended(self) -> None:
        """The MCU was reset or its program ended: its outputs may, and must, stop."""
        self.chip.program_over = True
        self._safe_state.program_ended()
        self._disturb()

    # The world's side

    def set_supply(self, volts: float) -> None:
        if not 0 <= volts <= HIGHEST_SUPPLY_V:
            raise ValueError(f"the supply is 0 to {HIGHEST_SUPPLY_V:g} V, not {volts:g} V")
        self._rules.excuse("supply")
        self.chip.stage.set_supply(volts)
        self.chip.supply_changed()
        self._disturb()

    def set_temperature(self, celsius: float, over_s: float = 0) -> None:
        """Takes the panel there, at once or evenly over a time."""
        change_k = abs(celsius - self.temperature_c)
        self._temperature.go_to(celsius, over_s)
        if change_k > SUDDEN_K_PER_S * over_s:
            self.chip.fault_happened = True
        self._temperature_changed()

    def set_knob(self, fraction: float) -> None:
        self._peripherals.sensors.set_knob(fraction)

    def set_ambient(self, volts: float) -> None:
        """The light sensor's output, before any divider."""
        self._peripherals.sensors.set_ambient(volts)

    def set_noise(self, rms_v: float) -> None:
        """The noise on each sample at every ADC input."""
        self._peripherals.pickup.set_noise(rms_v)

    def set_adc_offset(self, volts: float) -> None:
        """One offset for every ADC input, in place of any that was drawn."""
        self._peripherals.pickup.set_offset(volts)

    def power_cycle(self) -> None:
        """As after a minute without power. Faults, the world and the DAC's EEPROM are kept."""
        for pin in self.chip.pins.values():
            if not pin.strapped:
                pin.hold(None, self._clock.ns)
            pin.steady_since_ns = LONG_AGO
        self._rules.end_episodes()
        self._safe_state.power_up()
        self.chip.power_up()
        self._peripherals.power_up()
        self._rules.end_excuse(*DAC_RULES, "supply")  # a host that has just booted must look first
        self._disturb()

    def inject(self, kind: str, *numbers: float) -> None:
        inject(self.board, self.chip, self._peripherals, kind, numbers)
        if kind not in BESIDE_THE_CHIP:
            self.chip.fault_happened = True
        self._disturb()

    def disconnect_tap(self, name: str) -> None:
        self._peripherals.wire(name, None)

    def swap_taps(self, first: str, second: str) -> None:
        self._peripherals.wire(first, second)
        self._peripherals.wire(second, first)

    def stick_pin(self, pin_name: str, level: bool) -> None:
        """Makes a fault pin read the same whatever the chip does."""
        self._stuck_pins[self._fault_pin(pin_name)] = level

    def repair(self) -> None:
        """Undoes every fault. What the chip has latched stays latched."""
        if not self._peripherals.shows_supply():
            self._rules.excuse("supply")  # the host needs time to find its tap again
        self.chip.repair()
        self._peripherals.repair()
        self._stuck_pins.clear()
        self._disturb()

    # What a probe would show

    @property
    def vin_v(self) -> float:
        return self.chip.stage.vin_v

    @property
    def vout_v(self) -> float:
        self.chip.refresh()
        return self.chip.stage.vout_v

    @property
    def temperature_c(self) -> float:
        return self._temperature.celsius

    @property
    def overvoltage_margin_v(self) -> float:
        """How far the chip's overvoltage trip is above what full current needs, at this heat."""
        return self.chip.stage.trip_v - self.chip.full_vout_v()

    @property
    def dac_v(self) -> float | None:
        return self.dac.volts if self.dac else None

    @property
    def string_light(self) -> list[float]:
        """Each fitted string's mean current, as a fraction of the board's `current`."""
        across_v = self.vout_v - self.chip.panel.drop_v
        return [string.light_a(across_v) / self.board.leds.current for string in self.chip.fitted]

    @property
    def light(self) -> float:
        return sum(self.string_light) / self.board.leds.strings

    @property
    def led_pin_v(self) -> list[float]:
        """The mean voltage of each string's pin, and then of each unused one."""
        self.chip.refresh()
        return [string.mean_v for string in self.chip.panel.strings]

    def _driven(self, pin_name: str) -> Waveform:
        pin = self.chip.pins.get(pin_name)
        if pin is None or pin.strapped:
            raise ValueError(f"{pin_name!r} is not a control pin that this board's MCU drives")
        return pin

    def _fault_pin(self, pin_name: str) -> str:
        if pin_name not in self.chip.FAULT_PINS:
            raise ValueError(f"{pin_name!r} is not a fault pin of this chip")
        return pin_name

    def _pin_changed(self, pin: Waveform, was_duty: float, since_ns: int) -> None:
        self._safe_state.pin_changed(pin, rose=bool(pin.duty) and not was_duty)
        if pin.pulsing or pin.duty != was_duty:
            self.chip.pin_changed(pin, was_duty, since_ns)
            self._disturb()

    def _dac_changed(self, by_host: bool) -> None:
        if by_host:
            self._rules.end_excuse(*DAC_RULES)
        else:
            self._rules.excuse(*DAC_RULES)
        self.chip.set_dac(self.dac_v)
        self._disturb()

    def _temperature_changed(self) -> None:
        self.chip.panel.set_temperature(self.temperature_c)
        if ntc := self._peripherals.sensors.ntc:
            ntc.set_temperature(self.temperature_c)
        self._disturb()

    def _disturb(self) -> None:
        self._settled = False
        self.chip.stale = True
