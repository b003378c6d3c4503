"""The names of `schema.model`, for the modules that still import them from here."""

from ..schema.model import *  # noqa: F403
