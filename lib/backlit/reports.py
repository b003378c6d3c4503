"""The console lines that tell of the backlight: status, taps, info, stats, the log and news."""

from backlit import __version__, events, faults, sequencer, taps
from backlit.dimmer import FULL_DUTY
from backlit.supervisor import STATE_NAMES, WAITING

TYPE_CHECKING = False
if TYPE_CHECKING:
    from backlit.program import Program
    from backlit.sender import Sender

PROTOCOL = 1
_TAP_LABELS = tuple(b" " + name + b"=" for name in taps.NAMES)


def quote(text: str) -> str:
    """Keep a name to one value on one line, with nothing in it for a terminal to obey."""
    escaped = ""
    for char in text:
        if char < " " or "\x7f" <= char <= "\x9f":
            char = "\\x%02x" % ord(char)
        elif char in '"\\':
            char = "\\" + char
        escaped += char
    return '"' + escaped + '"'


class Reports:
    def __init__(self, program: "Program", sender: "Sender") -> None:
        parts = self._parts = program.parts
        self._program = program
        self._sender = sender
        self._full_100ua = round(parts.dimmer.steps.full_a * 10_000)
        self._log_first = 0
        ratio = 1 / parts.dimmer.floor
        self._info = (
            "ok firmware=%s protocol=%d runtime=%s chip=%s name=%s ratio=%s strings=%d missing=%s"
            % (
                __version__,
                PROTOCOL,
                program.port.runtime,
                parts.chip.name,
                quote(program.board["name"]),
                "%d" % round(ratio) if ratio >= 100 else "%.2f" % ratio,
                len(parts.faults.strings),
                ",".join(program.port.missing) or "none",
            )
        ).encode()
        sender.line(("! boot firmware=%s chip=%s" % (__version__, parts.chip.name)).encode())

    def status(self) -> None:
        supervisor = self._program.supervisor
        dimmer = self._parts.dimmer
        sender = self._sender
        sender.begin(b"ok state=")
        sender.put(STATE_NAMES[supervisor.state])
        sender.number(b" level=", supervisor.present_level(), 2)
        sender.number(b" target=", supervisor.target, 2)
        self._put_faults()
        is_driving = supervisor.sequencer.phase != sequencer.IDLE
        self._put_duty(is_driving and max(dimmer.duties))
        current_100ua = dimmer.current * self._full_100ua + 8192 >> 14
        sender.number(b" current=", current_100ua if is_driving and dimmer.is_lit else 0, 1)
        sender.number(b" retries=", supervisor.retries)
        if supervisor.state == WAITING:
            sender.put(b" wait=")
            sender.put(supervisor.obstacle() or b"discharge")
        if len(supervisor.levels) > 1:
            label = b" zones="
            for level in supervisor.levels:
                sender.number(label, level, 2)
                label = b","
        sender.end()

    def _put_duty(self, duty: int) -> None:
        self._sender.number(b" duty=", (duty * 10_000 + FULL_DUTY // 2) // FULL_DUTY, 2)

    def _put_faults(self) -> None:
        listed = self._parts.faults
        label = b" faults="
        if not (listed.others or max(listed.strings)):
            self._sender.put(b" faults=none")
            return
        for index in range(len(listed.strings)):
            if listed.strings[index]:
                self._put_fault(label, faults.make_reason(listed.strings[index], index + 1))
                label = b","
        for fault in range(faults.VOUT_SHORT, len(faults.NAMES)):
            if listed.others >> fault & 1:
                self._put_fault(label, fault)
                label = b","

    def _put_fault(self, label: bytes, reason: int) -> None:
        self._sender.put(label)
        self._sender.put(faults.NAMES[faults.fault_of(reason)])
        string = faults.string_of(reason)
        if string:
            self._sender.number(b":", string)

    def taps(self) -> None:
        scanned = self._parts.taps
        self._sender.begin(b"ok")
        for index in scanned.fitted:
            self._put_volts(_TAP_LABELS[index], scanned.mean_mv[index], True)
        self._sender.end()

    def _put_volts(self, label: bytes, mv: int, shows_unknown: bool = False) -> None:
        if mv >= 0:
            self._sender.number(label, (mv + 5) // 10, 2)
        elif shows_unknown:
            self._sender.put(label)
            self._sender.put(b"unknown")

    def info(self) -> None:
        self._sender.line(self._info)

    def stats(self) -> None:
        sender = self._sender
        timing = self._program.timing
        sender.begin(b"ok")
        sender.number(b" loop_mean_us=", timing.total_us // max(1, timing.passes))
        sender.number(b" loop_worst_us=", timing.worst_us)
        if self._parts.taps.fitted:
            sender.number(b" taps_ms=", self._parts.round_ms)
        free_bytes = self._program.port.free_heap_bytes()
        if free_bytes < 0:
            sender.put(b" heap_free=unknown")
        else:
            sender.number(b" heap_free=", free_bytes)
        sender.number(b" dropped=", sender.dropped)
        sender.end()
        timing.restart()

    def news(self, event: int) -> None:
        self._sender.begin(b"!")
        self._put_event(event)
        self._sender.end()

    def log_line(self, step: int) -> bool:
        log = self._parts.events
        sender = self._sender
        if not step:
            self._log_first = 0
        position = self._log_first = max(self._log_first, log.log_count - events.LOG_LENGTH)
        if position >= log.log_count or step >= 2 * events.LOG_LENGTH:
            sender.line(b"ok")
            return False
        self._log_first += 1
        entry = log.log[position % events.LOG_LENGTH]
        sender.begin()
        sender.number(b"", entry.seconds)
        sender.thousandths(entry.ms)
        self._put_event(entry.event)
        if entry.event & events.KIND_MASK == events.FAULT:
            string = faults.string_of(entry.event & ~events.KIND_MASK)
            self._put_volts(_TAP_LABELS[string - 1], entry.pin_mv)
            self._put_volts(b" healthy=", entry.peers_mv)
            self._put_volts(b" vout=", entry.vout_mv)
            self._put_volts(b" vin=", entry.vin_mv)
            self._put_duty(entry.duty)
        sender.end()
        return True

    def _put_event(self, event: int) -> None:
        sender = self._sender
        kind, number = event & events.KIND_MASK, event & ~events.KIND_MASK
        if kind == events.STATE:
            sender.put(b" state=")
            sender.put(STATE_NAMES[number])
        elif kind == events.FAULT:
            self._put_fault(b" fault=", number)
        elif kind == events.RECOVERY:
            self._put_fault(b" gone=", number)
        elif kind == events.FLAG:
            sender.put(b" pin-low=")
            sender.put(self._parts.pins.flags[number][0])
        elif kind == events.RETRY:
            sender.number(b" retry=", number)
        elif kind == events.LAST_STOP and number:
            self._put_fault(b" last-lock=", number)
        elif kind == events.LAST_STOP:
            sender.put(b" last-reset=watchdog")
        elif kind == events.BOOT:
            sender.put(b" boot=watchdog" if number else b" boot=normal")
        else:
            sender.put(b" clear")
