"""Keeps other sites' pages away from the draft, and requests within a size."""

import json
import re
from typing import Any

from starlette.datastructures import Headers, MutableHeaders
from starlette.exceptions import HTTPException
from starlette.responses import JSONResponse
from starlette.types import ASGIApp, Message, Receive, Scope, Send

MAX_REQUEST_BYTES = 16 * 2**20

_TOO_LARGE = f"the upload is over the limit of {MAX_REQUEST_BYTES // 2**20} MiB; cut it down"
# Any port, so that a tunnel works. Another name would let a site's DNS point its pages here.
_LOOPBACK = re.compile(r"(127\.0\.0\.1|localhost|\[::1\])(:[0-9]{1,5})?")
_HEADERS = {
    "Content-Security-Policy": "default-src 'self'; base-uri 'none'; frame-ancestors 'none'",
    "X-Content-Type-Options": "nosniff",
    "Cache-Control": "no-store",
}


class JsonReply(JSONResponse):
    """JSON in ASCII, which can carry any name, even one that is not valid Unicode."""

    def render(self, content: Any) -> bytes:
        return json.dumps(content, allow_nan=False, separators=(",", ":")).encode()


def refusal(status: int, error: object) -> JsonReply:
    return JsonReply({"error": str(error)}, status)


def _refusal_of(scope: Scope) -> JsonReply | None:
    headers = Headers(scope=scope)
    host = headers.get("host", "").lower()
    if not _LOOPBACK.fullmatch(host):
        return refusal(403, "this server answers only to 127.0.0.1 and localhost")
    is_foreign = headers.get("sec-fetch-site", "none") not in ("none", "same-origin")
    if headers.get("origin", f"http://{host}") != f"http://{host}" or (
        is_foreign and scope["path"] != "/"  # a link may lead to the page
    ):
        return refusal(403, "this server answers only to its own page")
    length = headers.get("content-length", "")
    if length.isdecimal() and float(length) > MAX_REQUEST_BYTES:
        return refusal(413, _TOO_LARGE)
    media_type = headers.get("content-type", "").partition(";")[0].strip().lower()
    if scope["method"] == "POST" and media_type != "application/json":
        return refusal(415, "send application/json")
    return None


class Guard:
    def __init__(self, app: ASGIApp) -> None:
        self._app = app

    async def __call__(self, scope: Scope, receive: Receive, send: Send) -> None:
        received = 0

        async def receive_within_limit() -> Message:
            nonlocal received
            message = await receive()
            received += len(message.get("body", b""))
            if received > MAX_REQUEST_BYTES:
                raise HTTPException(413, _TOO_LARGE)
            return message

        async def send_with_headers(message: Message) -> None:
            if message["type"] == "http.response.start":
                MutableHeaders(scope=message).update(_HEADERS)
            await send(message)

        refused = _refusal_of(scope) if scope["type"] == "http" else None
        await (refused or self._app)(scope, receive_within_limit, send_with_headers)
