"""Users' text made fit to show."""

import re

# Control characters, marks that reverse the direction of writing, and code points that XML cannot hold.
_UNPRINTABLE = re.compile("[\x00-\x1f\x7f-\x9f\u2028-\u202e\u2066-\u2069\ud800-\udfff\ufffe\uffff]")


def printable(text: object) -> str:
    r"""With an escape such as `\x1b` in place of all that a terminal or a viewer would obey."""
    return _UNPRINTABLE.sub(lambda match: ascii(match[0])[1:-1], str(text))


def shortened(text: object, most: int) -> str:
    """Printable, and cut in the middle, since the copies of a panel differ at the end."""
    whole = printable(text)
    return whole if len(whole) <= most else f"{whole[: most - most // 3 - 1]}…{whole[-(most // 3) :]}"
