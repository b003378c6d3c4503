"""The interpreter's end of the pipes to the test's MCU model. A call allocates nothing."""

import sys
from array import array

CALLS = (
    "done",
    "now_us",
    "sleep_us",
    "read_register",
    "write_register",
    "start_watchdog",
    "feed_watchdog",
    "pin_init",
    "pin_read",
    "pin_write",
    "pwm_init",
    "pwm_duty",
    "pwm_frequency",
    "pwm_deinit",
    "i2c_init",
    "i2c_write",
    "i2c_read",
    "adc_read",
    "uart_init",
    "uart_any",
    "uart_read",
    "uart_write",
)
ERRORS = (None, OSError, ValueError, KeyboardInterrupt, RuntimeError, SystemExit)

_NUMBERS = {name: number for number, name in enumerate(CALLS)}
# Reading a "q" would allocate; "l" has 64 bits too.
_request = array("l", [0] * 5)
_reply = array("l", [0] * 2)


def connect():
    global from_test, to_test
    from_test = open(int(sys.argv[1]), "rb", 0)  # noqa: SIM115
    to_test = open(int(sys.argv[2]), "wb", 0)  # noqa: SIM115


def call(name, first=0, second=0, third=0, fourth=0):
    _request[0] = _NUMBERS[name]
    _request[1] = first
    _request[2] = second
    _request[3] = third
    _request[4] = fourth
    to_test.write(_request)
    if name == "done":
        return 0
    if not from_test.readinto(_reply):
        raise SystemExit
    if _reply[0]:
        raise ERRORS[_reply[0]]("from the test")
    return _reply[1]
