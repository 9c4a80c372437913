"""What bad input raises, and the error value that a cell shows for it."""


class WarmError(ValueError):
    """Bad input. The message names the argument, the value and what is allowed."""

    cell_error = "#VALUE!"


class NotAvailableError(WarmError):
    """An unknown name, or a pathway that does not apply."""

    cell_error = "#N/A"


class OutOfRangeError(WarmError):
    """A number outside what the method allows."""

    cell_error = "#NUM!"
