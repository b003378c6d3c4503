"""Hold a board against its chip's datasheet, and say what it will do."""

from ..circuit.findings import Finding
from .report import Report, check_board

__all__ = ["Finding", "Report", "check_board"]
