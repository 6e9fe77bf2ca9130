"""The one exception that users see."""


class InputError(ValueError):
    """Bad input. The message is one line that names the cause.

    >>> from mkcs_exact import solve
    >>> solve("petersen", -1)
    Traceback (most recent call last):
    mkcs_exact.support.errors.InputError: k must be a whole number, 0 or more, not -1
    """
