"""The `maintenance` command: shuts down in order, and then ends the program."""

TYPE_CHECKING = False
if TYPE_CHECKING:
    from backlit.console.sender import Sender
    from backlit.ports.interface import Port
    from backlit.supervision.keeper import Keeper
    from backlit.supervision.supervisor import Supervisor
    from backlit.supervision.wishes import Wishes


class Maintenance:
    def __init__(
        self,
        sender: "Sender",
        wishes: "Wishes",
        supervisor: "Supervisor",
        keeper: "Keeper",
        port: "Port",
    ) -> None:
        self.is_done = False
        self._sender = sender
        self._wishes = wishes
        self._supervisor = supervisor
        self._keeper = keeper
        self._port = port
        self._has_replied = False

    def step(self, step: int) -> bool:
        """A console job that never ends, so that no further command is read."""
        if not step:
            self._wishes.take_over(0)
        if self._has_replied:
            self.is_done = not self._sender.count or self._sender.is_stalled()
        elif self._supervisor.is_idle():
            if self._keeper.has_pending():
                self._keeper.save()
            self._port.stop_watchdog()
            self._sender.line(b"ok")
            self._has_replied = True
        return True
