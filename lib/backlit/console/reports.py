"""What a program polls or watches: `status`, `taps`, `info`, and news. None makes garbage."""

from backlit import events, faults
from backlit.sensing.taps import NAMES as TAP_NAMES
from backlit.supervision.supervisor import STATE_NAMES, WAITING, Supervisor
from backlit.units import FULL_DUTY, NTC

TYPE_CHECKING = False
if TYPE_CHECKING:
    from backlit.console.sender import Sender
    from backlit.light.dimmer import Dimmer
    from backlit.sensing.taps import Taps
    from backlit.supervision.wishes import Wishes

_TAPS_IN_A_STEP = 3


def put_duty(sender: "Sender", duty: int) -> None:
    sender.number(b" duty=", (duty * 10_000 + FULL_DUTY // 2) // FULL_DUTY, 2)


def put_fault(sender: "Sender", label: bytes, reason: int) -> None:
    sender.put(label)
    sender.put(faults.NAMES[faults.fault_of(reason)])
    string = faults.string_of(reason)
    if string:
        sender.number(b":", string)


def put_news(sender: "Sender", event: int) -> None:
    """The kinds of event that are announced. `history` has those that are only logged."""
    kind, number = event & events.KIND_MASK, event & ~events.KIND_MASK
    if kind == events.STATE:
        sender.put(b" state=")
        sender.put(STATE_NAMES[number])
    else:
        put_fault(sender, b" fault=" if kind == events.FAULT else b" gone=", number)


class Reports:
    def __init__(
        self,
        sender: "Sender",
        identity: "tuple[bytes, bytes]",
        wishes: "Wishes",
        supervisor: Supervisor,
        dimmer: "Dimmer",
        taps: "Taps",
        listed: faults.Faults,
        log: events.Events,
    ) -> None:
        """`identity` is the reply to `info`, before and after the ratio."""
        self.is_watched = False
        self._sender = sender
        self._identity = identity
        self._wishes = wishes
        self._supervisor = supervisor
        self._dimmer = dimmer
        self._taps = taps
        self._listed = listed
        self._log = log
        self._told_count = 0
        self._full_100ua = round(dimmer.steps.full_a * 10_000)
        self._has_ntc = NTC in taps.by_index
        self._note_ratio()

    def status(self, _: int) -> bool:
        """In one step, so that the values belong together."""
        supervisor = self._supervisor
        wishes = self._wishes
        dimmer = self._dimmer
        sender = self._sender
        sender.put(b"ok state=")
        sender.put(STATE_NAMES[supervisor.state])
        sender.number(b" level=", supervisor.present_level(), 2)
        sender.number(b" target=", wishes.target, 2)
        self._put_faults()
        is_driving = not supervisor.is_idle()
        put_duty(sender, is_driving and max(dimmer.duties))
        current_100ua = dimmer.current * self._full_100ua + 8192 >> 14
        sender.number(b" current=", current_100ua if is_driving and dimmer.is_lit else 0, 1)
        sender.number(b" retries=", supervisor.retries.count)
        if supervisor.state == WAITING:
            sender.put(b" wait=")
            sender.put(supervisor.obstacle() or b"discharge")
        if len(wishes.levels) > 1:
            label = b" zones="
            for level in wishes.levels:
                sender.number(label, level, 2)
                label = b","
        if wishes.has_ambient:
            sender.put(b" auto=on" if wishes.is_auto else b" auto=off")
        if self._has_ntc:
            if wishes.temperature_tenths is None:
                sender.put(b" temperature=unknown")
            else:
                sender.number(b" temperature=", wishes.temperature_tenths, 1)
            sender.number(b" limit=", wishes.limit, 2)
        sender.put(b" source=")
        sender.end(wishes.source)
        return False

    def taps(self, step: int) -> bool:
        sender = self._sender
        fitted = self._taps.fitted
        if not step:
            sender.put(b"ok")
        end = (step + 1) * _TAPS_IN_A_STEP
        for at in range(end - _TAPS_IN_A_STEP, min(end, len(fitted))):
            mv = self._taps.mean_mv[fitted[at]]
            sender.put(b" ")
            sender.put(TAP_NAMES[fitted[at]])
            if mv < 0:
                sender.put(b"=unknown")
            else:
                sender.number(b"=", (mv + 5) // 10, 2)
        if end >= len(fitted):
            sender.end()
        return end < len(fitted)

    def info(self, _: int) -> bool:
        if self._floor != self._dimmer.floor:  # it moves with the PWM frequency
            self._note_ratio()
        self._sender.put(self._identity[0])
        self._sender.put(self._ratio)
        self._sender.end(self._identity[1])
        return False

    def watch(self, is_watched: bool) -> None:
        if not self.is_watched:
            self._told_count = self._log.news_count
        self.is_watched = is_watched

    def has_news(self) -> bool:
        return self._told_count != self._log.news_count

    def tell_news(self) -> None:
        log = self._log
        sender = self._sender
        missed = max(0, log.news_count - self._told_count - events.NEWS_LENGTH)
        sender.count_dropped(missed)
        sender.put(b"!")
        put_news(sender, log.news[(self._told_count + missed) % events.NEWS_LENGTH])
        sender.end()
        self._told_count += missed + 1

    def _put_faults(self) -> None:
        listed = self._listed
        label = b" faults="
        if not (listed.others or max(listed.strings)):
            self._sender.put(b" faults=none")
            return
        for index in range(len(listed.strings)):
            if listed.strings[index]:
                put_fault(self._sender, label, faults.make_reason(listed.strings[index], index + 1))
                label = b","
        for fault in range(faults.VOUT_SHORT, len(faults.NAMES)):
            if listed.others >> fault & 1:
                put_fault(self._sender, label, fault)
                label = b","

    def _note_ratio(self) -> None:
        self._floor = self._dimmer.floor
        ratio = 1 / self._floor
        self._ratio = ("%d" % round(ratio) if ratio >= 100 else "%.2f" % ratio).encode()
