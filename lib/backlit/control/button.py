"""`control.button`: each press switches the light on or off."""

from backlit.control.contact import Contact

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Callable

    from backlit.supervision.wishes import Wishes


class Button:
    def __init__(self, read: "Callable[[], int]", wishes: "Wishes") -> None:
        self._contact = Contact(read)
        self._wishes = wishes

    def tick(self, _: int) -> bool:
        was_pressed = self._contact.was_pressed()
        if was_pressed:
            self._wishes.toggle(self._wishes.default_fade_ms, b"button")
        return was_pressed
