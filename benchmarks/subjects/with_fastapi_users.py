"""A login through fastapi-users: its default hasher, SQLAlchemy, and a JWT as a Bearer token."""

# These packages are in the peers' environment only, where mypy does not look.
# mypy: disable-error-code="import-not-found, misc"

import asyncio
import secrets
import uuid
from collections.abc import AsyncIterator, MutableMapping
from typing import Any
from urllib.parse import urlencode

from fastapi import FastAPI
from fastapi_users import BaseUserManager, FastAPIUsers, UUIDIDMixin, schemas
from fastapi_users.authentication import AuthenticationBackend, BearerTransport, JWTStrategy
from fastapi_users.db import SQLAlchemyBaseUserTableUUID, SQLAlchemyUserDatabase
from sqlalchemy.ext.asyncio import async_sessionmaker, create_async_engine
from sqlalchemy.orm import DeclarativeBase

SECRET = secrets.token_hex(32)


class Base(DeclarativeBase):
    pass


class User(SQLAlchemyBaseUserTableUUID, Base):
    pass


class Users(UUIDIDMixin, BaseUserManager[User, uuid.UUID]):
    pass


engine = create_async_engine("sqlite+aiosqlite://")
new_session = async_sessionmaker(engine, expire_on_commit=False)
loop = asyncio.new_event_loop()


async def users() -> AsyncIterator[Users]:
    async with new_session() as session:
        yield Users(SQLAlchemyUserDatabase(session, User))


backend = AuthenticationBackend("jwt", BearerTransport("login"), lambda: JWTStrategy(SECRET, 3600))
app = FastAPI()
app.include_router(FastAPIUsers(users, [backend]).get_auth_router(backend))


async def register(username: str, password: str) -> dict[str, Any]:
    async with engine.begin() as connection:
        await connection.run_sync(Base.metadata.create_all)
    async for manager in users():
        user = await manager.create(schemas.BaseUserCreate(email=username, password=password))
    return {"hash": user.hashed_password.rsplit("$", 2)[0]}


async def log_in(form: dict[str, str]) -> dict[str, Any]:
    sent: list[MutableMapping[str, Any]] = []

    async def receive() -> dict[str, Any]:
        return {"type": "http.request", "body": urlencode(form).encode()}

    async def send(message: MutableMapping[str, Any]) -> None:
        sent.append(message)

    headers = [(b"content-type", b"application/x-www-form-urlencoded")]
    scope = {"type": "http", "method": "POST", "path": "/login", "query_string": b""}
    await app({**scope, "headers": headers}, receive, send)
    return {"loggedIn": b"access_token" in sent[1]["body"]}


def handler(event: dict[str, Any], context: Any) -> dict[str, Any]:
    if event.get("register"):
        return loop.run_until_complete(register(event["username"], event["password"]))
    return loop.run_until_complete(log_in(event))
