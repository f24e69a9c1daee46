"""Numbers as they are typed on a command line."""

from typer import BadParameter


def fraction(text: str) -> float:
    """Return a decimal number, or a quotient of two.

    It is the ``parser`` of an option such as --alpha.

    >>> fraction("0.25"), fraction("1/4")
    (0.25, 0.25)
    """
    numerator, slash, denominator = str(text).partition("/")
    try:
        if slash:
            return float(numerator) / float(denominator)
        return float(numerator)
    except (ValueError, ZeroDivisionError):
        raise BadParameter(f"{text!r} is not a number, such as 0.25 or 1/3.") from None
