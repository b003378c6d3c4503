"""What the shell offers when Tab is pressed. With no offer, it completes file names itself."""

from pathlib import Path

from backlit_tools.client.discovery import usb_ports
from backlit_tools.resources import BOARDS_DIR


def boards() -> list[str]:
    shipped = [path.stem for path in BOARDS_DIR.glob("*.toml")]
    return sorted(path.name for path in Path().glob("*.toml")) + sorted(shipped)


def ports() -> list[str]:
    return [port.device for port in usb_ports()]
