"""The [control] table: the host's pins, keys and the console's UART."""

from ..schema.gpio import Gpios
from ..schema.model import Control, Pin
from ..schema.quantities import Kind
from ..schema.section import REQUIRED, Section

_SINGLE_PINS = ("enable", "pwm", "fault", "button", "up", "down")
_TIMEOUT = Kind("a time", "s", 0.1, 86_400, usual=(0, 500))


def read_control(table: Section, gpios: Gpios) -> Control:
    def pin_pair(value: object) -> tuple[Pin, Pin]:
        if not isinstance(value, list) or len(value) != 2:
            raise ValueError
        return gpios.parse(value[0]), gpios.parse(value[1])

    pins = {key: gpios.read(table, key) for key in _SINGLE_PINS}
    encoder = table.get("encoder", pin_pair, f"a list of two pins, each {gpios}", None)
    has_uart = any(key in table for key in ("tx", "rx", "baud"))
    for key in ("tx", "rx"):
        pins[key] = gpios.read(table, key, REQUIRED if has_uart else None, "a UART has two pins")
    baud = table.integer("baud", 300, 3_000_000, Control.baud, label="(baud|bd|bps)$")
    timeout = table.quantity("timeout", _TIMEOUT, None, ("never",))
    return Control(
        **pins,
        encoder=encoder,
        baud=baud,
        timeout=None if timeout == "never" else timeout,
        interrupt=table.boolean("interrupt", True),
    )
