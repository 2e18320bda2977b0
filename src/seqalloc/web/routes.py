"""The routes, which docs/draft-day.md describes."""

import mimetypes
from collections.abc import AsyncIterator
from contextlib import asynccontextmanager
from functools import partial
from pathlib import Path
from typing import Annotated, Any, Literal

from fastapi import APIRouter, Depends, FastAPI, Request, Response
from fastapi.exceptions import RequestValidationError
from fastapi.staticfiles import StaticFiles
from starlette.exceptions import HTTPException
from starlette.types import ASGIApp, Receive, Scope, Send

from seqalloc.base.errors import InputError, flag, naming_flags
from seqalloc.formats.inspection import inspect_input
from seqalloc.formats.rankings import ranking_file
from seqalloc.web import advisor, views
from seqalloc.web.bodies import Change, MockSwitch, NewAlias, NewDraft, NewPick, NewPicks
from seqalloc.web.form import form_view
from seqalloc.web.guard import Guard, JsonReply, refusal
from seqalloc.web.league import League, Setup
from seqalloc.web.room import Room, StaleError, State
from seqalloc.web.store import NotSavedError

_LONGEST_WAIT_SECONDS = 1.0


class Service:
    """What the routes share."""

    def __init__(self, room: Room) -> None:
        self.room = room
        self.advice = advisor.Advisor(advisor.next_pick)
        self.plans = advisor.Advisor(advisor.plan)

    def show(self, state: State) -> JsonReply:
        return JsonReply(views.state_view(state, str(self.room.store.path)))

    def show_change(self, state: State) -> JsonReply:
        reply = self.show(state)
        self.plans.cancel()
        self.advice.ask(self.room.state)
        return reply

    def progress(self, asked: advisor.Advisor, revision: str) -> JsonReply:
        job = asked.ask(self.room.at(revision))
        job.done.wait(_LONGEST_WAIT_SECONDS)
        if job.done.is_set() and not job.is_dropped:
            return JsonReply(job.outcome)
        return JsonReply({"status": "working"})


async def _service(request: Request) -> Any:
    return request.app.state.service


Served = Annotated[Service, Depends(_service)]
api = APIRouter(prefix="/api")


@api.get("/draft")
def get_draft(service: Served, known: str = "") -> Response:
    state = service.room.state
    return Response(status_code=204) if known == state.revision else service.show(state)


@api.get("/form")
def get_form() -> JsonReply:
    return JsonReply(form_view())


@api.get("/files")
def get_files(service: Served) -> JsonReply:
    setup = service.room.state.setup
    return JsonReply(setup.model_dump(mode="json", exclude={"league"}, exclude_none=True))


@api.post("/aliases")
def add_alias(body: NewAlias) -> JsonReply:
    return JsonReply(body.extended().model_dump(mode="json"))


@api.post("/preview")
def preview(service: Served, setup: Setup) -> JsonReply:
    return JsonReply(views.preview(setup.over(service.room.state.setup).seeded().load()))


@api.post("/inspection")
def inspect_setup(service: Served, sent: Setup) -> JsonReply:
    setup = sent.over(service.room.state.setup)
    options = setup.options
    if "taken_file" not in sent.file_options:  # an earlier log needs the order that it came with
        options.pop("taken_file", None)
    return JsonReply(inspect_input(setup.sources, options).to_dict())


@api.post("/draft")
def start_draft(service: Served, body: NewDraft) -> JsonReply:
    setup = body.over(service.room.at(body.revision).setup)
    return service.show_change(service.room.start(body.revision, setup, body.keep_picks))


@api.post("/pick")
def record_pick(service: Served, body: NewPick) -> JsonReply:
    return service.show_change(service.room.change(body.revision, body.made_in))


@api.post("/undo")
def undo_pick(service: Served, body: Change) -> JsonReply:
    return service.show_change(service.room.undo(body.revision))


@api.post("/picks")
def record_picks(service: Served, body: NewPicks) -> JsonReply:
    paste = body.read_in(service.room.at(body.revision))
    edit = partial(paste.made_in, skip_unread=body.skip_unread)
    return service.show_change(service.room.change(body.revision, edit))


@api.post("/picks/preview")
def preview_picks(service: Served, body: NewPicks) -> JsonReply:
    return JsonReply(views.paste_view(body.read_in(service.room.at(body.revision))))


@api.post("/mock")
def switch_mock(service: Served, body: MockSwitch) -> JsonReply:
    return service.show_change(service.room.set_mock(body.revision, body.on))


@api.get("/advice")
def get_advice(service: Served, revision: str) -> JsonReply:
    return service.progress(service.advice, revision)


@api.get("/plan")
def get_plan(service: Served, revision: str) -> JsonReply:
    return service.progress(service.plans, revision)


@api.get("/ranking.{suffix}")
def get_ranking(service: Served, suffix: Literal["txt", "csv"]) -> Response:
    state = service.room.state
    draft = state.require_draft()
    job = service.plans.ask(state)
    job.done.wait()
    if job.is_dropped:
        raise StaleError
    if "error" in job.outcome:
        raise InputError(job.outcome["error"])
    ranking = [item for item in job.outcome["answer"]["ranking"] if item not in draft.unlisted]
    headers = {"Content-Disposition": f'attachment; filename="ranking.{suffix}"'}
    if cause := job.outcome["answer"]["stopped_by"]:
        headers["Seqalloc-Stopped-By"] = cause
    return Response(
        ranking_file(ranking, f".{suffix}", state.setup.sources, **state.setup.options),
        media_type="application/octet-stream",
        headers=headers,
    )


def _field_at(*path: str | int) -> str:
    match path:
        case ("body", "league", str(name), *_) if name in League.model_fields:
            return flag(name)
    return ".".join(map(str, path))


def _naming_flags(app: ASGIApp) -> ASGIApp:
    """The page puts its fields' titles for the flags. The routes' threads inherit this setting."""

    async def serve(scope: Scope, receive: Receive, send: Send) -> None:
        with naming_flags():
            await app(scope, receive, send)

    return serve


async def _explain(_: Request, error: Exception) -> JsonReply:
    if isinstance(error, HTTPException):
        return refusal(error.status_code, error.detail)
    if isinstance(error, RequestValidationError):
        fault = error.errors()[0]
        return refusal(400, f"{_field_at(*fault['loc'])}: {fault['msg']}")
    return refusal({StaleError: 409, NotSavedError: 507}.get(type(error), 400), error)


def create_app(room: Room) -> FastAPI:
    service = Service(room)

    @asynccontextmanager
    async def lifespan(_: FastAPI) -> AsyncIterator[None]:
        yield
        service.advice.close()
        service.plans.close()

    # FastAPI's pages of documentation load their scripts from outside.
    app = FastAPI(openapi_url=None, lifespan=lifespan)
    app.state.service = service
    app.add_middleware(_naming_flags)
    app.add_middleware(Guard)
    for kind in (InputError, HTTPException, RequestValidationError):
        app.add_exception_handler(kind, _explain)
    app.include_router(api)
    mimetypes.add_type("text/javascript", ".js")  # Windows may say text/plain, which won't run
    app.mount("/", StaticFiles(directory=Path(__file__).with_name("static"), html=True))
    return app
