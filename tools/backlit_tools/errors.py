"""Errors that reach the user as a message and an exit status, never as a traceback."""


class BacklitError(Exception):
    """Bad input or no device. The message names the cause and the remedy."""

    exit_status = 2


class FailedError(BacklitError):
    """A check, an expectation, a chip rule or a device command failed."""

    exit_status = 1
