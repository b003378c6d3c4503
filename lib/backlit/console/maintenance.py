"""The `maintenance` command: shuts down in order, and then ends the program."""

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Callable

    from backlit.console.line import Line
    from backlit.console.sender import Sender
    from backlit.ports.interface import Port
    from backlit.supervision.keeper import Keeper
    from backlit.supervision.supervisor import Supervisor
    from backlit.supervision.wishes import Wishes


class Job:
    def __init__(
        self,
        _: "Line",
        sender: "Sender",
        wishes: "Wishes",
        supervisor: "Supervisor",
        keeper: "Keeper",
        port: "Port",
        end_program: "Callable[[], None]",
    ) -> None:
        self._sender = sender
        self._wishes = wishes
        self._supervisor = supervisor
        self._keeper = keeper
        self._port = port
        self._end_program = end_program
        self._has_replied = False

    def step(self, _: int) -> bool:
        """It never finishes, so that no further command is read."""
        self._wishes.take_over(0)  # at every step, as another console's selftest may hand back
        if self._has_replied:
            if not self._sender.ready or self._sender.is_stalled():
                self._end_program()
        elif self._supervisor.is_idle():
            self._keeper.save()
            self._port.stop_watchdog()
            self._port.allow_interrupt(True)
            self._sender.end(b"ok")
            self._has_replied = True
        return True
