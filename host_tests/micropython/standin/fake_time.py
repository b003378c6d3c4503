"""Stands in for MicroPython's `time`, on the MCU model's clock."""

from wire import call

_TICKS_MASK = (1 << 30) - 1


def ticks_ms():
    return call("now_us") // 1000 & _TICKS_MASK


def ticks_us():
    return call("now_us") & _TICKS_MASK


def sleep_us(duration):
    call("sleep_us", duration)


def sleep_ms(duration):
    call("sleep_us", duration * 1000)


def sleep(duration):
    call("sleep_us", int(duration * 1_000_000))


def ticks_diff(later, earlier):
    return (later - earlier + (1 << 29) & _TICKS_MASK) - (1 << 29)
