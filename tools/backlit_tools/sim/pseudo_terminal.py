"""`--pty`: the simulated board's console on a pseudo-terminal, for any serial program."""

import os
import termios
import tty

from backlit_tools.sim.simulation import Simulation

_CTRL_C, _CTRL_D = 0x03, 0x04
_READ_AHEAD_BYTES = 256  # as a USB buffer: past this the sender has to wait
_PROMPT = b"\r\n>>> "


class PseudoTerminal:
    """As on a real board, output with no client is discarded and Ctrl-C ends the program.

    The prompt that follows only stands in for the REPL: Ctrl-D starts the program again.
    """

    def __init__(self, simulation: Simulation) -> None:
        self._simulation = simulation
        self._master, client_end = os.openpty()
        self.path = os.ttyname(client_end)
        tty.setraw(client_end)
        os.close(client_end)
        os.set_blocking(self._master, False)
        self._outgoing = bytearray()
        self._has_client = False
        self._is_at_prompt = False
        self._is_mid_line = False
        self._was_quiet = True
        simulation.output_listeners.append(self._outgoing.extend)

    @property
    def is_idle(self) -> bool:
        """No exchange with a client is under way."""
        return self._was_quiet and not self._is_mid_line and not self._simulation.unread_bytes

    def exchange(self) -> None:
        simulation = self._simulation
        typed = self._read() if simulation.unread_bytes < _READ_AHEAD_BYTES else b""
        self._was_quiet = not typed and not self._outgoing
        for byte in typed:
            self._type(byte)
        if simulation.has_ended and not self._is_at_prompt:
            self._outgoing += _PROMPT
        self._is_at_prompt = simulation.has_ended
        self._write()
        simulation.host_reads = len(self._outgoing) < _READ_AHEAD_BYTES

    def command(self, line: str) -> list[str]:
        """A console line from the simulator's own input, whose reply the client never sees."""
        simulation = self._simulation
        kept_bytes, kept_lines = len(self._outgoing), len(simulation.unasked)
        simulation.host_reads = True
        try:
            return simulation.command(line)
        finally:
            unasked = "".join(text + "\r\n" for text in simulation.unasked[kept_lines:])
            self._outgoing[kept_bytes:] = unasked.encode()

    def close(self) -> None:
        os.close(self._master)

    def _type(self, byte: int) -> None:
        simulation = self._simulation
        self._is_mid_line = byte not in (*b"\r\n", _CTRL_C, _CTRL_D)
        if byte == _CTRL_C and simulation.wires.ctrl_c_interrupts:
            simulation.interrupt()
            self._outgoing += b"\r\nKeyboardInterrupt"
            self._is_at_prompt = False
        elif not simulation.has_ended:
            simulation.send(bytes([byte]))
        elif byte == _CTRL_D:
            self._outgoing += b"\r\nsoft reboot\r\n"
            simulation.reload()
        elif byte != ord("\n"):
            self._outgoing += _PROMPT if byte == ord("\r") else bytes([byte])

    def _read(self) -> bytes:
        try:
            data = os.read(self._master, _READ_AHEAD_BYTES)
        except BlockingIOError:
            self._has_client = True
            return b""
        except OSError:  # how Linux says that nobody has the other end open
            data = b""
        if self._has_client and not data:
            self._discard_unread()
        self._has_client = bool(data)
        return data

    def _discard_unread(self) -> None:
        """What one client left must not reach the next."""
        try:
            client_end = os.open(self.path, os.O_RDWR | os.O_NOCTTY | os.O_NONBLOCK)
        except OSError:  # the next has it already, exclusively
            return
        termios.tcflush(client_end, termios.TCIFLUSH)
        os.close(client_end)

    def _write(self) -> None:
        if not self._has_client:
            self._outgoing.clear()
        elif self._outgoing:
            try:
                del self._outgoing[: os.write(self._master, self._outgoing)]
            except BlockingIOError:
                pass
            except OSError:
                self._outgoing.clear()
