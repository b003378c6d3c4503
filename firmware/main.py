"""Backlit's entry point: pins safe first, then import, then run."""

import gc
import sys

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any

# `backlit build` fills these in, so that the pins can be made safe with every other file damaged.
SAFE_PINS: "tuple[int | str, ...]" = ()
BOARD_CRC = 0
BUILT_FOR: "tuple[int, ...]" = ()  # how the runtime's version must start, if the bytecode cares

RUNTIME = sys.implementation.name
REMINDER_S = 2
FRAME_SPACE_WORDS = 512 if RUNTIME == "micropython" else 0  # the others have a stack for frames


def drive_low() -> "list[Any]":
    """Drive enable low, then the rest. Return the pins to give back before a port can have them."""
    claimed = []
    for pin in SAFE_PINS:
        try:
            if RUNTIME == "micropython":
                from machine import Pin

                Pin(pin, Pin.OUT, value=0)
            else:
                claimed.append(claim_low(pin))
        except Exception:
            pass  # on to the next: the port either has this one, low, or says what is wrong with it
    return claimed


def claim_low(pin: "int | str") -> "Any":
    import board
    import digitalio
    import microcontroller

    names = [pin] if isinstance(pin, str) else ["GPIO%d" % pin, "D%d" % pin]
    homes = (microcontroller.pin, board)
    found = [getattr(home, name) for name in names for home in homes if hasattr(home, name)][0]
    if RUNTIME == "cpython" and pin != SAFE_PINS[0]:
        # On Linux a PWM pin that is used as a GPIO can stay one until the next boot.
        try:
            import pwmio

            return pwmio.PWMOut(found, duty_cycle=0)
        except Exception:
            pass
    output = digitalio.DigitalInOut(found)
    output.switch_to_output(False)
    return output


def ticks_ms() -> int:
    """As the port will count them."""
    time: "Any" = __import__("time")
    if RUNTIME == "circuitpython":
        return __import__("supervisor").ticks_ms()
    now_ms = time.ticks_ms() if RUNTIME == "micropython" else time.monotonic_ns() // 1_000_000
    return now_ms & 0x1FFFFFFF


def check_runtime() -> None:
    """Another version may well load the bytecode, and then run it wrongly."""
    if tuple(sys.implementation.version)[: len(BUILT_FOR)] != BUILT_FOR:
        raise ValueError("it was built for CircuitPython " + ".".join(map(str, BUILT_FOR)))


def load_board() -> "dict[str, Any]":
    from binascii import crc32

    import backlit_board

    with open(backlit_board.__file__, "rb") as file:
        if crc32(file.read()) != BOARD_CRC:
            raise ValueError("it is not the file that was built")
    return backlit_board.BOARD


def let_go_of_set_up() -> None:
    """A build lists the functions that are not called again, and so need not stay in RAM."""
    try:
        __import__("backlit.let_go")
    except ImportError:  # the library came from `mip install`
        pass


def forget_library() -> None:
    """What is left of it cannot be set up again, so an import at the REPL must load it afresh."""
    for name in list(sys.modules):
        if name.split(".")[0] == "backlit":
            del sys.modules[name]


def report(problem: str, error: Exception, remedy: str) -> None:
    detail = " ".join(str(error).split())
    print("\n! %s (%s: %s): %s" % (problem, type(error).__name__, detail, remedy))


def stay_dark(problem: str, error: Exception) -> None:
    """Hold the pins low until Ctrl-C, and keep saying why, since a host may connect later."""
    from time import sleep

    while True:
        report(problem, error, "the light stays off until you run `backlit flash` again")
        if RUNTIME == "cpython":
            sys.exit(1)
        sleep(REMINDER_S)


def main() -> None:
    claimed = drive_low()
    low_since_ms = ticks_ms()  # the driver's restart wait runs while the library loads
    # Most calls take their frame from the first free space in the heap that fits. Keeping some
    # low down, until the imports have filled the rest, saves a long search in every call.
    gc.collect()
    frame_space = [None] * FRAME_SPACE_WORDS
    port: "Any" = None
    try:
        if RUNTIME == "cpython":
            sys.path.insert(1, sys.path[0] + "/lib")
        problem = "backlit_board.py is missing or damaged"
        try:
            # `backlit flash` writes the board module last, so with it the library is whole.
            board = load_board()
            problem = "the firmware cannot start"
            check_runtime()
            from backlit.program import Program

            port_name = "micropython" if RUNTIME == "micropython" else "circuitpython"
            port_module = __import__("backlit.ports." + port_name, None, None, ["Port"])
            while claimed:
                claimed.pop().deinit()
            port = port_module.Port(board)
            program = Program(board, port, low_since_ms)
            let_go_of_set_up()
        except Exception as error:
            shut_down(port)
            claimed += drive_low()
            stay_dark(problem, error)
        frame_space.clear()
        program.run()
    except KeyboardInterrupt:
        if not port or "interrupt-off" not in port.missing:
            raise
        shut_down(port)
        __import__("supervisor").reload()  # the nearest that CircuitPython comes to ignoring it
    except Exception as error:
        shut_down(port)  # before printing, which can block
        report("the firmware stopped", error, "the light is off until a reset")
        raise
    finally:
        # A second Ctrl-C may have cut the program's own clean-up short.
        shut_down(port)
        forget_library()


def shut_down(port: "Any") -> None:
    if port:
        port.make_safe()
        port.stop_watchdog()
        port.allow_interrupt(True)


main()
