"""The `key=value` fields that several replies share."""

from backlit import faults
from backlit.sensing.taps import NAMES
from backlit.units import FULL_DUTY

TYPE_CHECKING = False
if TYPE_CHECKING:
    from backlit.console.sender import Sender

TAP_LABELS = tuple(b" " + name + b"=" for name in NAMES)


def put_duty(sender: "Sender", duty: int) -> None:
    sender.number(b" duty=", (duty * 10_000 + FULL_DUTY // 2) // FULL_DUTY, 2)


def put_fault(sender: "Sender", label: bytes, reason: int) -> None:
    sender.put(label)
    sender.put(faults.NAMES[faults.fault_of(reason)])
    string = faults.string_of(reason)
    if string:
        sender.number(b":", string)


def put_volts(sender: "Sender", label: bytes, mv: int) -> None:
    """An unknown reading is left out."""
    if mv >= 0:
        sender.number(label, (mv + 5) // 10, 2)
