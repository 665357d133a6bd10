"""Listening, and ending in good order."""

import asyncio
import errno
import ipaddress
import secrets
import socket
from pathlib import Path

import uvicorn

from bpmkp.common.errors import InputError
from bpmkp.web.app import Api, application
from bpmkp.web.guard import Guard
from bpmkp.web.job import Job
from bpmkp.web.limits import Limits
from bpmkp.web.runs import Runs
from bpmkp.web.store import Store

USUAL_PORT = 8741


class Server(uvicorn.Server):
    """It listens from the moment that it is made, and answers once it runs."""

    def __init__(
        self, host: str, port: int | None, folder: Path, limits: Limits, given: Job | None = None
    ) -> None:
        store = Store(folder)
        self.listener = _listener(host, port)
        bound, port = self.listener.getsockname()[:2]
        address = ipaddress.ip_address(bound)
        self.is_exposed = not address.is_loopback
        hosts = {"localhost", bound, host.lower()}
        if self.is_exposed:
            hosts |= {socket.gethostname().lower(), f"{socket.gethostname().lower()}.local"}
        if address.is_unspecified:
            bound = "127.0.0.1" if address.version == 4 else "::1"
        token = secrets.token_urlsafe(24)
        self.address = f"http://{f'[{bound}]' if ':' in bound else bound}:{port}/#token={token}"
        self.runs = Runs(limits)
        app = Guard(application(Api(store, self.runs, given)), token, hosts, self.is_exposed)
        super().__init__(
            uvicorn.Config(
                app,
                loop="asyncio",
                ws="none",
                lifespan="off",
                log_level="error",
                access_log=False,
                proxy_headers=False,
                server_header=False,
                timeout_graceful_shutdown=2,
            )
        )

    def answer(self) -> None:
        """Answer until Ctrl-C or SIGTERM."""
        asyncio.run(self.serve([self.listener]))

    async def shutdown(self, sockets: list[socket.socket] | None = None) -> None:
        """First stop the solves, so that their plans are kept."""
        await self.runs.end_all()
        await super().shutdown(sockets)


def _listener(host: str, port: int | None) -> socket.socket:
    """Without a port it is the usual one, or any other if that is taken."""
    family = socket.AF_INET6 if ":" in host else socket.AF_INET
    try:
        listener = socket.create_server((host, USUAL_PORT if port is None else port), family=family)
    except (OSError, UnicodeError, TypeError) as error:
        if getattr(error, "errno", None) != errno.EADDRINUSE:
            cause = str(getattr(error, "strerror", None) or error).partition(" (")[0].lower()
            raise InputError(f"cannot listen on {host}: {cause}") from None
        if port is None:
            return _listener(host, 0)
        raise InputError(f"the port {port} is in use; choose another with --port") from None
    listener.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)
    return listener
