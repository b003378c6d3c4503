"""The `log` command: past events in words, one to a line."""

from backlit import events, faults
from backlit.chips import looks
from backlit.console.reports import put_duty, put_fault, put_news
from backlit.sensing.taps import NAMES as TAP_NAMES

TYPE_CHECKING = False
if TYPE_CHECKING:
    from backlit.console.line import Line
    from backlit.console.sender import Sender

_TAP_LABELS = tuple(b" " + name + b"=" for name in TAP_NAMES)
_NUMBERED = {
    events.RETRY: b" retry=",
    events.RELIGHT: b" relight=",
    events.TRIAL: b" recover=",
    events.DROPPED: b" dropped=",
    events.GLITCH: b" glitch=",
}
_SIGNS = (
    (looks.ZERO, b"zero"),
    (looks.HIGH, b"high"),
    (looks.PULLED_UP, b"pulled-up"),
    (looks.FLOATING, b"floating"),
    (looks.ASKEW, b"moved"),
    (looks.SANK, b"sank"),
    (looks.MENDED, b"mended"),
    (looks.HELD, b"vout-held"),
    (looks.DRAINED, b"vout-drained"),
)


class Job:
    def __init__(
        self, _: "Line", sender: "Sender", log: events.Events, flag_names: "list[bytes]"
    ) -> None:
        self._sender = sender
        self._log = log
        self._flag_names = flag_names
        self._next_position = 0

    def step(self, step: int) -> bool:
        log = self._log
        sender = self._sender
        position = max(self._next_position if step else 0, log.count - events.LOG_LENGTH)
        if position >= log.count or step >= 2 * events.LOG_LENGTH:
            sender.end(b"ok")
            return False
        self._next_position = position + 1
        event = log.field(position, events.EVENT)
        ms = log.field(position, events.MS)
        sender.number(b"", log.field(position, events.SECONDS))
        sender.number(b".00" if ms < 10 else b".0" if ms < 100 else b".", ms)
        self._put_event(event)
        kind, number = event & events.KIND_MASK, event & ~events.KIND_MASK
        if kind in (events.FAULT, events.DROPPED):
            self._put_evidence(
                position, faults.string_of(number) if kind == events.FAULT else number
            )
        sender.end()
        return True

    def _put_evidence(self, position: int, string: int) -> None:
        log = self._log
        self._put_volts(_TAP_LABELS[string - 1], log.field(position, events.PIN_MV))
        self._put_volts(b" healthy=", log.field(position, events.HEALTHY_MV))
        self._put_volts(b" vout=", log.field(position, events.VOUT_MV))
        self._put_volts(b" vin=", log.field(position, events.VIN_MV))
        put_duty(self._sender, log.field(position, events.DUTY))
        label = b" signs="
        for sign, name in _SIGNS:
            if log.field(position, events.SIGNS) & sign:
                self._sender.put(label)
                self._sender.put(name)
                label = b","

    def _put_volts(self, label: bytes, mv: int) -> None:
        """An unknown reading is left out."""
        if mv >= 0:
            self._sender.number(label, (mv + 5) // 10, 2)

    def _put_event(self, event: int) -> None:
        sender = self._sender
        kind, number = event & events.KIND_MASK, event & ~events.KIND_MASK
        if kind == events.FLAG:
            sender.put(b" pin-low=")
            sender.put(self._flag_names[number])
        elif kind in _NUMBERED:
            sender.number(_NUMBERED[kind], number)
        elif kind == events.LAST_STOP and number:
            put_fault(sender, b" last-lock=", number)
        elif kind == events.LAST_STOP:
            sender.put(b" last-reset=watchdog")
        elif kind == events.BOOT:
            sender.put(b" boot=watchdog" if number else b" boot=normal")
        elif kind == events.CLEAR:
            sender.put(b" clear")
        else:
            put_news(sender, event)
