"""Dress the interpreter up as a Pico's, then run each piece of code that the test sends.

It also runs on CPython, to compare the two. Arguments: two pipes, the MCU, then import paths.
"""

import sys

import fake_machine
import fake_time
import wire


class PicoSys:
    class implementation:
        name = "micropython"
        version = (1, 25, 0, "")
        _machine = "Test board with " + sys.argv[3]

    platform = "rp2"
    stdin, stdout, exit, modules = sys.stdin, sys.stdout, sys.exit, sys.modules


class NoConsole:
    """CPython has no `ipoll`."""

    class Console:
        read_byte = write = None


def serve():
    names = {"__name__": "__main__"}
    while line := wire.from_test.readline():
        *statements, last = eval(line).strip().split("\n")
        try:
            if last.startswith("return "):
                exec("\n".join(statements), names)
                outcome = (None, eval(last[7:], names))
            else:
                exec("\n".join(statements + [last]), names)
                outcome = (None, None)
        except BaseException as error:
            outcome = (type(error).__name__, str(error))
            if hasattr(sys, "print_exception"):
                sys.print_exception(error, sys.stderr)
        text = repr(outcome).encode()
        wire.call("done", len(text))
        wire.to_test.write(text)


wire.connect()
sys.path.extend(sys.argv[4:])
sys.modules["machine"] = fake_machine
if sys.implementation.name == "micropython":
    sys.modules["time"] = fake_time
    sys.modules["sys"] = PicoSys
else:
    import time

    for name in ("ticks_ms", "ticks_us", "sleep_us"):
        setattr(time, name, getattr(fake_time, name))
    sys.implementation._machine = PicoSys.implementation._machine
    sys.modules["backlit.ports.micropython.console"] = NoConsole
serve()
