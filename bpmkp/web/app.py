"""The routes, which are internal. Each takes JSON by POST, except for the page and its printing."""

import asyncio
import logging
from collections.abc import Awaitable, Callable
from contextlib import suppress
from importlib.resources import files
from typing import Annotated, Any, Literal
from urllib.parse import quote

import msgspec
from msgspec import Meta, Struct
from starlette.applications import Starlette
from starlette.concurrency import run_in_threadpool
from starlette.requests import ClientDisconnect, Request
from starlette.responses import Response
from starlette.routing import Route
from starlette.types import Receive, Scope, Send

from bpmkp.common.errors import InputError
from bpmkp.web.board import Board
from bpmkp.web.bringing import brought, example, examples
from bpmkp.web.data import reading_view
from bpmkp.web.editing import Edit, edited
from bpmkp.web.guard import failure
from bpmkp.web.job import File, Index, Job, is_job
from bpmkp.web.limits import DEFAULT_SECONDS, MAX_REQUEST_BYTES, MAX_UPLOAD_BYTES
from bpmkp.web.options import parsed, wishes
from bpmkp.web.plans import Judged
from bpmkp.web.reading import reading_of
from bpmkp.web.runs import News, Run, Runs
from bpmkp.web.store import Store
from bpmkp.web.tables import sheets_of
from bpmkp.web.takeaway import command_view, download, printed
from bpmkp.web.verdict import verdict_view
from bpmkp.web.words import Wording, words
from bpmkp.web.worker import Task

_TYPES = {"html": "text/html", "css": "text/css", "js": "text/javascript", "svg": "image/svg+xml"}
_PRINT_POLICY = "default-src 'none'; style-src 'unsafe-inline'; frame-ancestors 'self'"


class Body(Struct, frozen=True):
    """All that a request may say. Each route uses a few of the fields."""

    tab: Annotated[str, Meta(max_length=64)] = ""
    key: str | None = None
    job: Job | None = None
    known: str | None = None
    """The key of the reading that the page has, which is then not sent again."""
    name: str = ""
    kind: str = ""
    files: list[File] = []
    side: Literal["items", "knapsacks"] | None = None
    edit: Edit | None = None
    afresh: bool = False
    why_not: Index | None = None

    def needed_job(self) -> Job:
        if self.job is None:
            raise InputError("The request has no job.")
        return self.job


class Api:
    """The answers to the page's requests. `given` is the job of the command line's files."""

    def __init__(self, store: Store, runs: Runs, given: Job | None) -> None:
        self.store, self.runs, self.given = store, runs, given

    def start(self, _: Body) -> object:
        given, self.given = self.given, None
        listed = examples().items()
        return {
            "wishes": wishes(),
            **{key: words()[key] for key in ("roles", "units", "nouns")},
            "examples": [
                {"name": n, "title": e["title"], "summary": e["summary"]} for n, e in listed
            ],
            "recent": self.store.recent(),
            "given": given,
            "upload_bytes": MAX_UPLOAD_BYTES,
            "default_seconds": DEFAULT_SECONDS,
        }

    def example(self, body: Body) -> object:
        return example(body.name)

    def bring(self, body: Body) -> object:
        job = brought(body.job, body.files, body.side)
        return {"job": job, "is_other": body.job is None or is_job(body.files[0])}

    def edit(self, body: Body) -> object:
        job, edit = body.needed_job(), body.edit
        if edit is None or (file := getattr(job, edit.file)) is None:
            raise InputError("There is no such table to correct.")
        sheets = sheets_of(file, edit.file, reading_of(job).choices)
        return {edit.file: edited(file, sheets, edit)}

    def view(self, body: Body) -> object:
        """Keep the job, and describe it as the type `View` of types.d.ts does."""
        job = body.needed_job()
        parsed(job)
        reading = reading_of(job)
        judged = Judged.of(job, reading)
        view = {
            "reading": None if body.known == reading.key else reading_view(job, reading),
            "verdict": verdict_view(job, reading, judged),
            "board": judged and Board(judged).view(),
            **command_view(job, judged),
            "key": (key := self.store.claim(body.key, body.tab)),
        }
        try:
            self.store.save(key, job)
        except InputError as error:
            return {**view, "unsaved": f"{error}. Use “Save”, or a reload will lose your work."}
        return view

    def remove(self, body: Body) -> object:
        self.store.remove(body.key or "")
        return None

    def download(self, body: Body) -> object:
        name, content = download(body.needed_job(), body.kind)
        return Response(
            content, headers={"X-Name": quote(name)}, media_type="application/octet-stream"
        )

    async def open(self, body: Body) -> object:
        await self.runs.end(
            body.tab
        )  # after a reload, the solve that it stopped has the latest plan
        return await run_in_threadpool(self.store.load, body.key or "")

    async def leave(self, body: Body) -> object:
        self.runs.stop(body.tab)
        self.store.release(body.tab)
        return None

    async def stop(self, body: Body) -> object:
        self.runs.stop(body.tab)
        return None

    async def solve(self, body: Body) -> object:
        parsed(job := body.needed_job())
        key = self.store.claim(body.key, body.tab)

        def keep(news: News) -> None:
            if "job" in news and self.store.is_free_for(key, body.tab):
                with suppress(InputError):  # the page saves it again, and then shows the fault
                    self.store.save(key, news["job"])

        run = await self.runs.start(body.tab, Task(job, body.afresh, body.why_not), keep)
        return _NewsResponse(run)

    def printing(self, request: Request) -> Response:
        """The sheets have styles of their own, so they come as a page with a policy of its own."""
        query, headers = request.query_params, {"Content-Security-Policy": _PRINT_POLICY}
        try:
            content = printed(self.store.load(query.get("key", "")), query.get("kind", ""))
        except InputError as error:
            return Response(str(error), 400, headers, "text/plain")
        return Response(content, headers=headers, media_type="text/html")


def application(api: Api) -> Starlette:
    working = (api.start, api.example, api.bring, api.edit, api.view, api.remove, api.download)
    routes = [
        *(_route(each.__name__, _in_thread(each)) for each in working),
        *(_route(each.__name__, each) for each in (api.open, api.leave, api.stop, api.solve)),
        Route("/api/print", api.printing),
    ]
    for file in files(__package__).joinpath("static").iterdir():
        if media_type := _TYPES.get(file.name.rpartition(".")[2]):
            path = "/" + file.name.replace("index.html", "")
            routes.append(Route(path, _constant(file.read_bytes(), media_type)))
    return Starlette(routes=routes)


def _constant(content: bytes, media_type: str) -> Callable[[Request], Awaitable[Response]]:
    async def answer(_: Request) -> Response:
        return Response(content, media_type=media_type)

    return answer


def _in_thread(function: Callable[[Body], object]) -> Callable[[Body], Awaitable[object]]:
    return lambda body: run_in_threadpool(function, body)


def _route(name: str, function: Callable[[Body], Awaitable[object]]) -> Route:
    async def answer(request: Request) -> Response:
        content = bytearray()
        try:
            async for chunk in request.stream():
                content += chunk
                if len(content) > MAX_REQUEST_BYTES:
                    return failure(
                        413, f"A request may have at most {MAX_REQUEST_BYTES >> 20} MiB."
                    )
            body = msgspec.json.decode(content, type=Body)
        except (msgspec.DecodeError, UnicodeError, RecursionError, ClientDisconnect) as error:
            return failure(400, f"The request is not understood: {error}.")
        try:
            found: Any = await function(body)
            if isinstance(found, Response):
                return found
            return Response(msgspec.json.encode(found, enc_hook=str), media_type="application/json")
        except InputError as error:
            return failure(400, Wording("container").sentence(str(error)))
        except Exception:
            logging.getLogger("uvicorn.error").exception("The request %r failed.", name)
            return failure(500, "That failed by a fault of bpmkp. Your job is as it was before.")

    return Route(f"/api/{name}", answer, methods=["POST"])


class _NewsResponse(Response):
    """The news of a solve, one to a line. If the connection closes, the solve stops."""

    def __init__(self, run: Run) -> None:
        self.run = run

    async def __call__(self, scope: Scope, receive: Receive, send: Send) -> None:
        closing = asyncio.ensure_future(receive())  # the body is read, so only that can come
        closing.add_done_callback(lambda _: self.run.stop())
        headers, has_more = [(b"content-type", b"application/x-ndjson")], True
        try:
            await send({"type": "http.response.start", "status": 200, "headers": headers})
            while has_more:
                news = await self.run.news.get()
                line, has_more = msgspec.json.encode(news) + b"\n", "progress" in news
                await send({"type": "http.response.body", "body": line, "more_body": has_more})
        finally:
            closing.cancel()
