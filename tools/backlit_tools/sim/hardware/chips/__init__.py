"""A model of each driver, written from its datasheet."""

from .base import Chip
from .bd81a24 import Bd81a24
from .bd6142amuv import Bd6142amuv
from .bd6592muv import Bd6592muv
from .bd9420f import Bd9420f
from .bd93942f import Bd93942f
from .generic import Generic

MODELS: dict[str, type[Chip]] = {
    "bd93942f": Bd93942f,
    "bd9420f": Bd9420f,
    "bd6592muv": Bd6592muv,
    "bd81a24": Bd81a24,
    "bd6142amuv": Bd6142amuv,
    "generic": Generic,
}
