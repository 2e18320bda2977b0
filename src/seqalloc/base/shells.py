"""Text for the user to paste into their shell."""

import os
import re
import shlex
import sys
from typing import Literal

Shell = Literal["posix", "cmd", "powershell"]

_PLAIN_ON_WINDOWS = re.compile(r"[\w./\\:=+-]+")


def users_shell() -> Shell:
    """Git Bash sets MSYSTEM, and cmd sets PROMPT."""
    if sys.platform != "win32" or "MSYSTEM" in os.environ:
        return "posix"
    return "cmd" if "PROMPT" in os.environ else "powershell"


def shell_quoted(text: str, shell: Shell | None = None) -> str:
    """`text` as one argument. On Windows, it is in a form for both shells wherever there is one.

    >>> for shell in ("posix", "cmd", "powershell"):
    ...     print(shell_quoted("points=PPR Points", shell), shell_quoted("points=$Value", shell))
    'points=PPR Points' 'points=$Value'
    "points=PPR Points" "points=$Value"
    "points=PPR Points" 'points=$Value'
    """
    shell = shell or users_shell()
    if shell == "posix":
        return shlex.quote(text)
    if _PLAIN_ON_WINDOWS.fullmatch(text):
        return text
    if shell == "powershell" and ("$" in text or "`" in text):  # double quotes would expand them
        return "'" + text.replace("'", "''") + "'"
    # A program reads backslashes before a quote as escapes, and two quotes as one.
    escaped = re.sub(r'\\+(?="|$)', lambda slashes: 2 * slashes[0], text).replace('"', '""')
    return f'"{escaped}"'
