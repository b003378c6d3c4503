"""What the shell offers when Tab is pressed. With no offer, it completes file names itself."""

from pathlib import Path

from backlit_tools.client.discovery import usb_ports


def boards() -> list[str]:
    from backlit_tools.boardfile import board_names

    return sorted(path.name for path in Path().glob("*.toml")) + board_names()


def chips() -> list[str]:
    from backlit_tools.chips import CHIPS

    return sorted(CHIPS)


def ports() -> list[str]:
    return [port.device for port in usb_ports()]
