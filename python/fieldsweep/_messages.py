"""Errors, warnings and notes. The extension module looks these up by name."""

import inspect
import logging
import warnings


class InputError(ValueError):
    """The problem cannot be solved as given. The message names the argument, the cause and the remedy."""


class DeviceError(RuntimeError):
    """A GPU that was asked for is missing, has too little memory or has failed."""


class Warning(UserWarning):
    """The answer may be less right than expected."""


def warn(text: str) -> None:
    """Raises a Warning at the first line up the stack that is not in this package."""
    level, frame = 1, inspect.currentframe()
    while frame is not None and frame.f_globals.get("__package__") == __package__:
        level, frame = level + 1, frame.f_back
    warnings.warn(text, Warning, stacklevel=level)


def note(text: str) -> None:
    """Logs a choice or a repair that was made. Nothing is shown unless the program has set up logging."""
    logging.getLogger(__package__).info("%s", text)
