"""Who may talk to the server, and what the browser may do with its answers."""

import ipaddress
import secrets
from collections.abc import Collection
from urllib.parse import urlsplit

from starlette.datastructures import MutableHeaders
from starlette.requests import Request
from starlette.responses import JSONResponse, Response
from starlette.types import ASGIApp, Message, Receive, Scope, Send

TOKEN_HEADER = "X-Token"

_HEADERS = {
    "Content-Security-Policy": (
        "default-src 'none'; script-src 'self'; style-src 'self'; img-src 'self'; "
        "connect-src 'self'; frame-src 'self'; base-uri 'none'; form-action 'none'; "
        "frame-ancestors 'none'"
    ),
    "X-Content-Type-Options": "nosniff",
    "Referrer-Policy": "same-origin",
    "Cross-Origin-Resource-Policy": "same-origin",
    "Cache-Control": "no-store",
}


class Guard:
    """Refuses a foreign `Host` or `Origin`, and any request for a job that lacks the token.

    A site that points its own name at this machine sends that name as `Host`. So only the names in
    `hosts` pass, and also any numeric address if the server `is_exposed` to the network.
    """

    def __init__(self, app: ASGIApp, token: str, hosts: Collection[str], is_exposed: bool) -> None:
        self.app, self.token, self.hosts, self.is_exposed = app, token, hosts, is_exposed

    async def __call__(self, scope: Scope, receive: Receive, send: Send) -> None:
        async def send_guarded(message: Message) -> None:
            if message["type"] == "http.response.start":
                headers = MutableHeaders(scope=message)
                for name, value in _HEADERS.items():
                    headers.setdefault(name, value)
            await send(message)

        refusal = self._refusal(Request(scope)) if scope["type"] == "http" else None
        await (refusal or self.app)(scope, receive, send_guarded)

    def _refusal(self, request: Request) -> Response | None:
        host = request.headers.get("host", "")
        if not self._is_own(host):
            return failure(403, "This server answers only at the address that it printed.")
        if request.headers.get("origin", f"http://{host}") != f"http://{host}":
            return failure(403, "This server answers only its own page.")
        token = request.headers.get(TOKEN_HEADER) or request.query_params.get("token", "")
        is_known = secrets.compare_digest(token.encode(errors="replace"), self.token.encode())
        if request.scope["path"].startswith("/api/") and not is_known:
            return failure(
                401,
                "This address is incomplete or out of date. Open the one that “bpmkp serve” "
                "printed last; your jobs are listed there.",
            )
        return None

    def _is_own(self, host: str) -> bool:
        try:
            name = urlsplit(f"//{host}").hostname or ""
            return name in self.hosts or (self.is_exposed and bool(ipaddress.ip_address(name)))
        except ValueError:
            return False


def failure(status: int, message: str) -> Response:
    """An answer whose message the page shows as it is."""
    return JSONResponse({"error": message}, status)
