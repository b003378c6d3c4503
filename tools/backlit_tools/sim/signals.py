"""Samples a running simulation, and hands each change to whatever records it."""

from collections.abc import Sequence

from backlit_tools.sim.host_signals import host_signals
from backlit_tools.sim.pins import FAULT_PINS, Signal
from backlit_tools.sim.simulation import Simulation

UNDEFINED = -1  # the level of a fault pin while its chip is not running


class Recorder:
    """Hears every signal at time 0, then its changes, in order of time."""

    # Detail is `vin`, `led1`..., the fault pins, `state` and `faults`.
    wants_detail = True

    def pin(self, time_ns: int, name: str, signal: Signal) -> None:
        raise NotImplementedError

    def number(self, time_us: int, name: str, value: float) -> None:
        raise NotImplementedError

    def word(self, time_us: int, name: str, value: str) -> None:
        """`state` or `faults`."""

    def line(self, time_us: int, number: int, text: str) -> None:
        """A script line starts."""

    def finish(self, simulation: Simulation) -> None:
        """The run is over: write what is left."""


class Sampler:
    def __init__(self, simulation: Simulation, recorders: Sequence[Recorder]) -> None:
        self._simulation = simulation
        self._recorders = recorders
        self._detailed = [recorder for recorder in recorders if recorder.wants_detail]
        self._fault_pins = [name for name in FAULT_PINS if name in simulation.board.pins]
        self._led_names = [f"led{n + 1}" for n in range(simulation.board.leds.strings)]
        self._host_signals = host_signals(simulation.board)
        self._last: dict[str, float | str] = {}
        for recorder in recorders:
            for name, signal in simulation.pin_signals().items():
                recorder.pin(simulation.now_us * 1000, name, signal)
            simulation.pin_listeners.append(recorder.pin)
        simulation.observers.append(self.sample)
        self.sample(simulation)

    def start_line(self, number: int, text: str) -> None:
        for recorder in self._recorders:
            recorder.line(self._simulation.now_us, number, text)

    def sample(self, simulation: Simulation) -> None:
        hardware = simulation.hardware
        numbers = [("vout", round(hardware.vout_v, 3)), ("light", hardware.light)]
        if (dac_v := hardware.dac_v) is not None:
            numbers.append(("dac", dac_v))
        for name, signal in self._host_signals.items():
            numbers.append((name, signal.read(simulation)))
        self._offer(numbers, self._recorders)
        if self._detailed:
            self._sample_detail(simulation)

    def _sample_detail(self, simulation: Simulation) -> None:
        hardware, backlight = simulation.hardware, simulation.program.backlight
        led_volts = zip(self._led_names, hardware.led_pin_v, strict=False)
        numbers = [(name, round(volts, 3)) for name, volts in led_volts]
        for name in self._fault_pins:
            numbers.append((name, hardware.read_pin(name) if hardware.chip.running else UNDEFINED))
        self._offer([("vin", hardware.vin_v), *numbers], self._detailed)
        state = "ended" if simulation.has_ended else backlight.state
        for name, word in (("state", state), ("faults", ",".join(backlight.faults))):
            if self._last.get(name) != word:
                self._last[name] = word
                for recorder in self._detailed:
                    recorder.word(hardware.now_us, name, word)

    def _offer(self, numbers: list[tuple[str, float]], recorders: Sequence[Recorder]) -> None:
        last = self._last
        for name, value in numbers:
            if last.get(name) != value:
                last[name] = value
                for recorder in recorders:
                    recorder.number(self._simulation.now_us, name, value)

    def finish(self) -> None:
        for recorder in self._recorders:
            recorder.finish(self._simulation)
