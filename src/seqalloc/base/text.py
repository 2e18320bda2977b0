"""Users' text, kept as text wherever it is shown."""

import unicodedata

_CONTROL_CATEGORIES = ("Cc", "Cs", "Zl", "Zp")  # controls, surrogates, line and paragraph breaks
_BIDI_CONTROLS = "\u202a\u202b\u202c\u202d\u202e\u2066\u2067\u2068\u2069"


def safe(text: str) -> str:
    r"""`text` on one line, with whatever could steer a terminal spelled out.

    >>> print(safe("a\x1b[31m\nb"))
    a\x1b[31m\nb
    """
    if text.isprintable():
        return text
    return "".join(map(_spelled_if_control, text))


def _spelled_if_control(character: str) -> str:
    if unicodedata.category(character) in _CONTROL_CATEGORIES or character in _BIDI_CONTROLS:
        return repr(character).strip("'")
    return character
