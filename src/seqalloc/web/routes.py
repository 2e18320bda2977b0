"""The routes, which docs/draft-day.md describes."""

import mimetypes
from collections.abc import AsyncIterator
from contextlib import asynccontextmanager
from pathlib import Path
from typing import Annotated, Any, Literal

from fastapi import APIRouter, Depends, FastAPI, Request, Response
from fastapi.exceptions import RequestValidationError
from fastapi.staticfiles import StaticFiles
from starlette.exceptions import HTTPException

from seqalloc.base.errors import InputError
from seqalloc.formats.rankings import ranking_file
from seqalloc.web import advisor, views
from seqalloc.web.bodies import Change, NewDraft, NewPick
from seqalloc.web.guard import Guard, Reply, refusal
from seqalloc.web.league import Setup
from seqalloc.web.room import Room, StaleError, State
from seqalloc.web.store import NotSavedError

_LONGEST_WAIT_SECONDS = 1.0


class Desk:
    """What the routes share."""

    def __init__(self, room: Room) -> None:
        self.room = room
        self.advice = advisor.Advisor(advisor.next_pick)
        self.plans = advisor.Advisor(advisor.plan)
        self._warming: advisor.Job | None = None

    def warm_up(self) -> None:
        """Load or compile the kernels: first those of the advice, then the engine's."""
        draft = self.room.state.draft
        first = self.advice.ask(draft or advisor.rehearsal())
        if draft:
            self._warming = advisor.Job(advisor.warm_engine, draft, after=first)

    def show(self, state: State) -> Reply:
        return Reply(views.state_view(state, str(self.room.store.path)))

    def show_change(self, state: State) -> Reply:
        reply = self.show(state)
        self.plans.cancel()
        self.advice.ask(self.room.state.require_draft())
        return reply

    def progress(self, asked: advisor.Advisor, revision: str) -> Reply:
        job = asked.ask(self.room.at(revision).require_draft())
        job.done.wait(_LONGEST_WAIT_SECONDS)
        if job.done.is_set() and not job.is_dropped:
            return Reply(job.outcome)
        is_compiling = job.is_compiling or (self._warming and self._warming.is_compiling)
        return Reply({"status": "compiling" if is_compiling else "working"})


async def _desk(request: Request) -> Any:
    return request.app.state.desk


AtDesk = Annotated[Desk, Depends(_desk)]
api = APIRouter(prefix="/api")


@api.get("/draft")
def get_draft(desk: AtDesk, known: str = "") -> Response:
    state = desk.room.state
    return Response(status_code=204) if known == state.revision else desk.show(state)


@api.post("/preview")
def preview(desk: AtDesk, setup: Setup) -> Reply:
    return Reply(views.preview(*setup.over(desk.room.state.setup).load()))


@api.post("/draft")
def start_draft(desk: AtDesk, body: NewDraft) -> Reply:
    setup = body.over(desk.room.at(body.revision).setup)
    reply = desk.show_change(desk.room.start(body.revision, setup, body.keep_picks))
    desk.warm_up()
    return reply


@api.post("/pick")
def record_pick(desk: AtDesk, body: NewPick) -> Reply:
    return desk.show_change(desk.room.change(body.revision, body.made_in))


@api.post("/undo")
def undo_pick(desk: AtDesk, body: Change) -> Reply:
    return desk.show_change(desk.room.change(body.revision, lambda draft: draft.undone()))


@api.get("/advice")
def get_advice(desk: AtDesk, revision: str) -> Reply:
    return desk.progress(desk.advice, revision)


@api.get("/plan")
def get_plan(desk: AtDesk, revision: str) -> Reply:
    return desk.progress(desk.plans, revision)


@api.get("/ranking.{suffix}")
def get_ranking(desk: AtDesk, suffix: Literal["txt", "csv"]) -> Response:
    state = desk.room.state
    draft = state.require_draft()
    job = desk.plans.ask(draft)
    job.done.wait()
    if job.is_dropped:
        raise StaleError
    if "error" in job.outcome:
        raise InputError(job.outcome["error"])
    ranking = [item for item in job.outcome["answer"]["ranking"] if item not in draft.unlisted]
    return Response(
        ranking_file(ranking, f".{suffix}", state.setup.sources, **state.setup.options),
        media_type="application/octet-stream",
        headers={"Content-Disposition": f'attachment; filename="ranking.{suffix}"'},
    )


async def _explain(_: Request, error: Exception) -> Reply:
    if isinstance(error, HTTPException):
        return refusal(error.status_code, error.detail)
    if isinstance(error, RequestValidationError):
        fault = error.errors()[0]
        return refusal(400, f"{'.'.join(map(str, fault['loc']))}: {fault['msg']}")
    return refusal({StaleError: 409, NotSavedError: 507}.get(type(error), 400), error)


def create_app(room: Room) -> FastAPI:
    desk = Desk(room)

    @asynccontextmanager
    async def lifespan(_: FastAPI) -> AsyncIterator[None]:
        desk.warm_up()
        yield

    # FastAPI's pages of documentation load their scripts from outside.
    app = FastAPI(openapi_url=None, lifespan=lifespan)
    app.state.desk = desk
    app.add_middleware(Guard)
    for kind in (InputError, HTTPException, RequestValidationError):
        app.add_exception_handler(kind, _explain)
    app.include_router(api)
    mimetypes.add_type("text/javascript", ".js")  # Windows may say text/plain, which won't run
    app.mount("/", StaticFiles(directory=Path(__file__).with_name("static"), html=True))
    return app
