"""The reply to `status`."""

from backlit import faults
from backlit.console.fields import put_duty, put_fault
from backlit.supervision.supervisor import STATE_NAMES, WAITING

TYPE_CHECKING = False
if TYPE_CHECKING:
    from backlit.console.sender import Sender
    from backlit.light.dimmer import Dimmer
    from backlit.supervision.supervisor import Supervisor
    from backlit.supervision.wishes import Wishes


class Status:
    def __init__(
        self,
        sender: "Sender",
        wishes: "Wishes",
        supervisor: "Supervisor",
        dimmer: "Dimmer",
        listed: "faults.Faults",
    ) -> None:
        self._sender = sender
        self._wishes = wishes
        self._supervisor = supervisor
        self._dimmer = dimmer
        self._listed = listed
        self._full_100ua = round(dimmer.steps.full_a * 10_000)

    def send(self) -> None:
        supervisor = self._supervisor
        dimmer = self._dimmer
        sender = self._sender
        sender.begin(b"ok state=")
        sender.put(STATE_NAMES[supervisor.state])
        sender.number(b" level=", supervisor.present_level(), 2)
        sender.number(b" target=", self._wishes.target, 2)
        self._put_faults()
        is_driving = not supervisor.is_idle()
        put_duty(sender, is_driving and max(dimmer.duties))
        current_100ua = dimmer.current * self._full_100ua + 8192 >> 14
        sender.number(b" current=", current_100ua if is_driving and dimmer.is_lit else 0, 1)
        sender.number(b" retries=", supervisor.retries.count)
        if supervisor.state == WAITING:
            sender.put(b" wait=")
            sender.put(supervisor.obstacle() or b"discharge")
        if len(self._wishes.levels) > 1:
            label = b" zones="
            for level in self._wishes.levels:
                sender.number(label, level, 2)
                label = b","
        sender.end()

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
