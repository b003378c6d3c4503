"""Puts events into words: the reply to `log`, and the news that `watch` streams."""

from backlit import events, faults
from backlit.console.fields import TAP_LABELS, put_duty, put_fault, put_volts
from backlit.supervision.supervisor import STATE_NAMES

TYPE_CHECKING = False
if TYPE_CHECKING:
    from backlit.console.sender import Sender


class History:
    def __init__(self, sender: "Sender", log: "events.Events", flag_names: "list[bytes]") -> None:
        self._sender = sender
        self._log = log
        self._flag_names = flag_names
        self._next_position = 0

    def news(self, event: int) -> None:
        self._sender.begin(b"!")
        self._put_event(event)
        self._sender.end()

    def log_line(self, step: int) -> bool:
        log = self._log
        sender = self._sender
        position = max(self._next_position if step else 0, log.count - events.LOG_LENGTH)
        if position >= log.count or step >= 2 * events.LOG_LENGTH:
            sender.line(b"ok")
            return False
        self._next_position = position + 1
        event = log.field(position, events.EVENT)
        sender.begin()
        sender.number(b"", log.field(position, events.SECONDS))
        sender.thousandths(log.field(position, events.MS))
        self._put_event(event)
        if event & events.KIND_MASK == events.FAULT:
            self._put_evidence(position, faults.string_of(event & ~events.KIND_MASK))
        sender.end()
        return True

    def _put_evidence(self, position: int, string: int) -> None:
        log = self._log
        sender = self._sender
        put_volts(sender, TAP_LABELS[string - 1], log.field(position, events.PIN_MV))
        put_volts(sender, b" healthy=", log.field(position, events.HEALTHY_MV))
        put_volts(sender, b" vout=", log.field(position, events.VOUT_MV))
        put_volts(sender, b" vin=", log.field(position, events.VIN_MV))
        put_duty(sender, log.field(position, events.DUTY))

    def _put_event(self, event: int) -> None:
        sender = self._sender
        kind, number = event & events.KIND_MASK, event & ~events.KIND_MASK
        if kind == events.STATE:
            sender.put(b" state=")
            sender.put(STATE_NAMES[number])
        elif kind == events.FAULT:
            put_fault(sender, b" fault=", number)
        elif kind == events.RECOVERY:
            put_fault(sender, b" gone=", number)
        elif kind == events.FLAG:
            sender.put(b" pin-low=")
            sender.put(self._flag_names[number])
        elif kind == events.RETRY:
            sender.number(b" retry=", number)
        elif kind == events.LAST_STOP and number:
            put_fault(sender, b" last-lock=", number)
        elif kind == events.LAST_STOP:
            sender.put(b" last-reset=watchdog")
        elif kind == events.BOOT:
            sender.put(b" boot=watchdog" if number else b" boot=normal")
        else:
            sender.put(b" clear")
