"""Talk to a board over its serial console."""

from backlit_tools.client.client import Client
from backlit_tools.client.discovery import find_port
from backlit_tools.client.errors import CommandError, LinkError, ReplError, ResetError
from backlit_tools.client.replies import Info, Reply, Status

__all__ = [
    "Client",
    "CommandError",
    "Info",
    "LinkError",
    "ReplError",
    "Reply",
    "ResetError",
    "Status",
    "find_port",
]
