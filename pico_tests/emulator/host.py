"""The display's host and the user's hands: GPIOs, the UART and the ADC's pins."""

from collections import deque

from rp2040py.gpio_pin import GPIOPinState

from backlit_tools.boardfile import Board
from backlit_tools.sim.hardware import Hardware

from .chip import Chip
from .pins import catch_up

FIRST_ADC_GPIO = 26
ADC_STEPS = 4096
BITS_PER_BYTE = 10


class Host:
    def __init__(self, board: Board, chip: Chip, hardware: Hardware) -> None:
        self._board, self._chip, self._hardware = board, chip, hardware
        self._pulse_alarm = chip.clock.create_alarm(self._next_edge)
        self._pulsed = (0, 0.0, 0.0)  # GPIO, and the low and high times in ns
        self._is_pulse_high = False
        adc = chip.rp2040.adc
        convert = adc.on_adc_read

        def sample_and_convert(channel: int) -> None:
            catch_up(hardware, chip)
            share = hardware.analog_pin_volts(FIRST_ADC_GPIO + channel) / board.mcu.logic
            adc.channel_values[channel] = min(int(share * ADC_STEPS), ADC_STEPS - 1)
            convert(channel)

        if any(tap.pin for tap in (*board.taps.values(), *board.sensors.values())):
            adc.on_adc_read = sample_and_convert

    def drive(self, gpio: int, level: bool | None) -> None:
        """None lets go, and the MCU's own pull decides."""
        if gpio == self._pulsed[0]:
            self._pulse_alarm.cancel()
        if level is None:
            self._chip.rp2040.gpio[gpio].release_input()
        else:
            self._chip.rp2040.gpio[gpio].set_input_value(level)

    def pulse(self, gpio: int, duty: float, frequency_hz: float) -> None:
        """Real edges, on one pin at a time."""
        self._pulsed = (gpio, (1 - duty) * 1e9 / frequency_hz, duty * 1e9 / frequency_hz)
        self._is_pulse_high = False
        self._next_edge()

    def is_driven(self, gpio: int) -> bool:
        """By the MCU."""
        return self._chip.rp2040.gpio[gpio].value in (GPIOPinState.LOW, GPIOPinState.HIGH)

    def is_pulled_low(self, gpio: int) -> bool:
        return self._chip.rp2040.gpio[gpio].value == GPIOPinState.LOW

    def _next_edge(self) -> None:
        gpio, *durations_ns = self._pulsed
        self._is_pulse_high = not self._is_pulse_high
        self._chip.rp2040.gpio[gpio].set_input_value(self._is_pulse_high)
        self._pulse_alarm.schedule(durations_ns[self._is_pulse_high])


class UartConsole:
    """The host's end. Its bytes take their time; rp2040py sends the MCU's own at once."""

    def __init__(self, tx_gpio: int, baud: int, chip: Chip) -> None:
        self.received = bytearray()
        self._unsent: deque[int] = deque()
        self._byte_ns = BITS_PER_BYTE * 1e9 / baud
        self._uart = chip.rp2040.uart[(tx_gpio + 4) >> 3 & 1]
        self._uart.on_byte = self.received.append
        self._alarm = chip.clock.create_alarm(self._deliver)

    @property
    def unsent_bytes(self) -> int:
        return len(self._unsent)

    def send(self, data: bytes) -> None:
        if not self._unsent:
            self._alarm.schedule(self._byte_ns)
        self._unsent.extend(data)

    def _deliver(self) -> None:
        self._uart.feed_byte(self._unsent.popleft())
        if self._unsent:
            self._alarm.schedule(self._byte_ns)
