"""Stands in for `machine`, with the signatures of MicroPython's RP2 port. It keeps no state."""

from wire import call


class Pin:
    IN, OUT, OPEN_DRAIN = 0, 1, 2
    PULL_UP, PULL_DOWN = 1, 2

    def __init__(self, name, mode=None, pull=None, *, value=None):
        self.gpio = name if isinstance(name, int) else int(name[2:])
        if mode is not None:
            self.init(mode, pull, value=value)

    def init(self, mode, pull=None, *, value=None):
        call("pin_init", self.gpio, mode, pull or 0, -1 if value is None else value)

    def __call__(self, value=None):
        if value is None:
            return call("pin_read", self.gpio)
        call("pin_write", self.gpio, value)
        return None


class PWM:
    def __init__(self, pin, *, freq, duty_u16):
        self._gpio = pin.gpio
        call("pwm_init", pin.gpio, freq, duty_u16)

    def duty_u16(self, duty):
        call("pwm_duty", self._gpio, duty)

    def freq(self):
        return call("pwm_frequency", self._gpio)

    def deinit(self):
        call("pwm_deinit", self._gpio)


class I2C:
    def __init__(self, number, *, scl, sda, freq=400_000, timeout=50_000):
        call("i2c_init", number, scl.gpio, sda.gpio, timeout)

    def writeto(self, address, data):
        packed = 0
        for byte in data:
            packed = packed << 8 | byte
        return call("i2c_write", address, len(data), packed)

    def readfrom_into(self, address, buffer):
        packed = call("i2c_read", address, len(buffer))
        for index in range(len(buffer)):
            buffer[-1 - index] = packed >> 8 * index & 0xFF


class SoftI2C(I2C):
    def __init__(self, scl, sda, *, freq=400_000, timeout=50_000):
        call("i2c_init", -1, scl.gpio, sda.gpio, timeout)


class ADC:
    def __init__(self, pin):
        self._gpio = pin.gpio

    def read_u16(self):
        return call("adc_read", self._gpio)


class UART:
    def __init__(self, number, *, baudrate, tx, rx, rxbuf=256):
        call("uart_init", number, baudrate, tx.gpio, rx.gpio)

    def any(self):
        return call("uart_any")

    def readinto(self, buffer):
        byte = call("uart_read")
        if byte < 0:
            return None
        buffer[0] = byte
        return 1

    def write(self, data, start, most):
        end = min(len(data), start + most)
        for index in range(start, end):
            call("uart_write", data[index])
        return end - start


class WDT:
    def __init__(self, *, timeout):
        call("start_watchdog", timeout)

    def feed(self):
        call("feed_watchdog")


class Timer:
    running = []

    def __init__(self, number):
        pass

    def init(self, *, period, callback):
        self.period, self.callback = period, callback
        Timer.running.append(self)

    def deinit(self):
        Timer.running.remove(self)


class _Memory:
    def __getitem__(self, address):
        return call("read_register", address)

    def __setitem__(self, address, value):
        call("write_register", address, value)


mem32 = _Memory()


def freq():
    return 125_000_000
