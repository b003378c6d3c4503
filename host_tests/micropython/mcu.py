"""The RP2 behind the stand-in `machine`: a clock, pins, PWM, the watchdog and an I2C controller.

Addresses and bits are from the RP2040 and RP2350 datasheets; behaviour is MicroPython's.
"""

from collections import defaultdict
from dataclasses import dataclass

from .pwm_slice import CTR, Slice, Wave, pulses

IN, OUT, OPEN_DRAIN = 0, 1, 2
PULL_UP = 1
I2C_FUNCTION, PWM_FUNCTION, SIO_FUNCTION = 3, 4, 5
UART_PINS = ({(0, 1), (12, 13), (16, 17), (28, 29)}, {(4, 5), (8, 9), (20, 21), (24, 25)})
WATCHDOG_MARK = 0x6AB73121
# PWM, its EN register's offset, IO_BANK0, OUTOVER's lowest bit, WATCHDOG.
MAPS = {
    "RP2040": (0x40050000, 0xA0, 0x40014000, 8, 0x40058000),
    "RP2350": (0x400A8000, 0xF0, 0x40028000, 12, 0x400D8000),
}


@dataclass
class Gpio:
    function: int = 0
    forced_low: bool = False
    mode: int = IN
    value: bool = False
    pulled_up: bool = False


class Mcu:
    """`bus` is like the simulated hardware's. Each call from the board takes `call_us`."""

    def __init__(self, chip="RP2040", bus=None, call_us=20):
        self.chip = chip
        self.bus = bus
        self.call_us = call_us
        self.now_ns = 0.0
        self.slices = [Slice() for _ in range(12 if chip == "RP2350" else 8)]
        self.gpios = defaultdict(Gpio)
        self.changes = defaultdict(list)  # for each GPIO: (time, None, a level or a Wave)
        self.inputs = {}  # GPIO -> function that gives its level
        self.register_accesses = 0
        self.watchdog_ms = None
        self.watchdog_fed_ns = 0.0
        self.watchdog_registers = {0x08: 0, 0x1C: 0}  # REASON, SCRATCH4
        self.i2c = None  # controller number, SCL, SDA, timeout
        self.transfers = []
        self.high_shares = {}  # GPIO -> the duty of a fast PWM input
        self.analog_shares = {}  # GPIO -> its share of the logic voltage
        self.uart_received, self.uart_sent = bytearray(), bytearray()

    def serve(self, name, *arguments):
        self.sleep_us(self.call_us)
        method = getattr(self, name)
        result = method(*arguments[: method.__code__.co_argcount - 1])
        if name not in ("now_us", "pin_read", "feed_watchdog", "i2c_read", "i2c_write"):
            self._note_changes()
        return int(result or 0)

    def on_time(self, now_ns):
        """For whatever is wired to the MCU."""

    def on_change(self, gpio, state):
        """Likewise."""

    def state(self, gpio):
        pin = self.gpios[gpio]
        if pin.forced_low:
            return False
        if pin.function == PWM_FUNCTION and not (gpio & 1 and self._slice(gpio).is_gated):
            return self._slice(gpio).output(gpio & 1, self.now_ns)
        if pin.function == SIO_FUNCTION and pin.mode != IN:
            return None if pin.mode == OPEN_DRAIN and pin.value else pin.value
        return None

    def pulses(self, gpio):
        return pulses(self.changes[gpio], self.now_ns)

    def is_pulsing(self, gpio):
        return isinstance(self.state(gpio), Wave)

    def _note_changes(self):
        for gpio in self.gpios:
            state, changes = self.state(gpio), self.changes[gpio]
            if state != (changes[-1][1] if changes else None):
                changes.append((self.now_ns, state))
                self.on_change(gpio, state)

    def _slice(self, gpio):
        return self.slices[gpio >> 1 & 7 if gpio < 32 else 8 + (gpio >> 1 & 3)]

    def now_us(self):
        return self.now_ns // 1000

    def sleep_us(self, duration_us):
        end_ns = self.now_ns + duration_us * 1000
        while True:
            wraps = [(each.next_change_ns(self.now_ns), each) for each in self.slices]
            due_ns = min((at for at, _ in wraps if at is not None and at <= end_ns), default=None)
            self.now_ns = end_ns if due_ns is None else due_ns
            self.on_time(self.now_ns)
            if due_ns is None:
                return
            for at, each in wraps:
                if at == due_ns:
                    each.wrap(due_ns)
            self._note_changes()

    def read_register(self, address):
        self.register_accesses += 1
        pwm, enable, _, _, watchdog = MAPS[self.chip]
        if pwm <= address < pwm + enable:
            number, offset = divmod(address - pwm, 0x14)
            if self.slices[number].is_gated and offset == CTR:
                return self._gated_count(self.slices[number])
            return self.slices[number].read(offset, self.now_ns)
        if address == pwm + enable:
            return sum(each.running << number for number, each in enumerate(self.slices))
        return self.watchdog_registers[address - watchdog]

    def _gated_count(self, gated):
        share = sum(
            share
            for gpio, share in self.high_shares.items()
            if self._slice(gpio) is gated and self.gpios[gpio].function == PWM_FUNCTION
        )
        return int(self.now_ns * share / gated.count_ns) % (gated.top + 1)

    def write_register(self, address, value):
        self.register_accesses += 1
        pwm, enable, io_bank, override_bit, watchdog = MAPS[self.chip]
        if pwm <= address < pwm + enable:
            number, offset = divmod(address - pwm, 0x14)
            self.slices[number].write(offset, value, self.now_ns)
        elif address == pwm + enable:
            for number, each in enumerate(self.slices):
                each.set_running(bool(value >> number & 1), self.now_ns)
        elif io_bank <= address < io_bank + 48 * 8 and address % 8 == 4:
            pin = self.gpios[(address - io_bank) // 8]
            pin.function, pin.forced_low = value & 0x1F, value >> override_bit & 3 == 2
        elif address == watchdog:
            assert not value >> 30, "that would trigger or start the watchdog"
            self.watchdog_ms = None
        else:
            assert address == watchdog + 0x1C, f"a write to {address:#x}"
            self.watchdog_registers[0x1C] = value

    def start_watchdog(self, timeout_ms):
        if timeout_ms > 8388:
            raise ValueError
        self.watchdog_ms, self.watchdog_fed_ns = timeout_ms, self.now_ns
        self.watchdog_registers[0x1C] = WATCHDOG_MARK

    def feed_watchdog(self):
        self.watchdog_fed_ns = self.now_ns

    def pin_init(self, gpio, mode, pull, value):
        value = self.gpios[gpio].value if value < 0 else bool(value)
        self.gpios[gpio] = Gpio(SIO_FUNCTION, False, mode, value, pull == PULL_UP)

    def pin_write(self, gpio, value):
        was_low = self.state(gpio) is False
        self.gpios[gpio].value = bool(value)
        if self.i2c and gpio == self.i2c[1] and was_low and value:
            self.bus.clock()

    def pin_read(self, gpio):
        if self.state(gpio) is not None:
            return self.state(gpio)
        return self.inputs[gpio]() if gpio in self.inputs else self.gpios[gpio].pulled_up

    def pwm_init(self, gpio, frequency_hz, duty):
        self._slice(gpio).set_frequency(frequency_hz)
        self.pwm_duty(gpio, duty)
        self.gpios[gpio] = Gpio(PWM_FUNCTION)

    def pwm_duty(self, gpio, duty):
        self._slice(gpio).set_duty(gpio & 1, duty, self.now_ns)

    def pwm_frequency(self, gpio):
        return round(1e9 / self._slice(gpio).period_ns)

    def pwm_deinit(self, gpio):
        self._slice(gpio).set_running(False, self.now_ns)

    def adc_read(self, gpio):
        code = min(4095, int(4096 * self.analog_shares[gpio]))
        return code << 4 | code >> 8

    def uart_init(self, number, baud, tx, rx):
        if (tx, rx) not in UART_PINS[number]:
            raise ValueError

    def uart_any(self):
        return len(self.uart_received)

    def uart_read(self):
        if self.uart_received:
            return self.uart_received.pop(0)
        self.sleep_us(1000)  # even with no timeout, it waits for the next millisecond
        return -1

    def uart_write(self, byte):
        self.uart_sent.append(byte)

    def wire_bus(self, scl, sda):
        self.i2c = (None, scl, sda, None)
        self.inputs |= {scl: lambda: True, sda: lambda: not self.bus.sda_held_low}

    def i2c_init(self, number, scl, sda, timeout_us):
        if number >= 0 and (scl % 4, sda % 4) != (2 * number + 1, 2 * number):
            raise ValueError
        self.i2c = (number, scl, sda, timeout_us)
        self.gpios[scl], self.gpios[sda] = Gpio(I2C_FUNCTION), Gpio(I2C_FUNCTION)

    def i2c_write(self, address, count, packed):
        self._begin_transfer()
        self.transfers.append((address, packed.to_bytes(count)))
        if not self.bus.write(address, packed.to_bytes(count)):
            raise OSError
        return count

    def i2c_read(self, address, count):
        self._begin_transfer()
        self.transfers.append((address, count))
        data = self.bus.read(address, count)
        if data is None:
            raise OSError
        return int.from_bytes(data)

    def _begin_transfer(self):
        _, scl, sda, timeout_us = self.i2c
        has_pins = self.gpios[scl].function == self.gpios[sda].function == I2C_FUNCTION
        if self.bus.sda_held_low or not has_pins:
            self.sleep_us(timeout_us)
            raise OSError
