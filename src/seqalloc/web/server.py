"""The loopback socket, and uvicorn on it."""

import errno
import socket
from contextlib import suppress

import uvicorn

from seqalloc.base.errors import InputError, flag, note
from seqalloc.web.room import Room
from seqalloc.web.routes import create_app

HOST = "127.0.0.1"


def listen(port: int, or_any: bool) -> socket.socket:
    try:
        return socket.create_server((HOST, port))
    except OSError as error:
        reason = "it is in use" if error.errno == errno.EADDRINUSE else "it is not allowed"
        if not or_any:
            raise InputError(
                f"cannot listen on port {port}: {reason}",
                f"give another {flag('port')}, or 0 for any",
            ) from None
    note(f"port {port} cannot be had, as {reason}")
    return listen(0, or_any=False)


def run(room: Room, listener: socket.socket) -> None:
    """Serve until Ctrl-C."""
    # asyncio leaves this to us on a socket that it did not make; without it, replies wait 40 ms.
    listener.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)
    config = uvicorn.Config(create_app(room), log_level="warning", ws="none", proxy_headers=False)
    with suppress(KeyboardInterrupt):
        uvicorn.Server(config).run([listener])
