"""Runs the notes API on this machine, beside `saltgate serve`: `make example-notes`.

It plays API Gateway and EventBridge by template.yaml. None of it is deployed.
"""

import argparse
import json
import os
import sys
import time
from collections.abc import Iterable, Iterator
from contextlib import closing, contextmanager
from http import HTTPStatus
from pathlib import Path
from typing import Any
from wsgiref.types import StartResponse, WSGIEnvironment

from saltgate import NotLoggedIn, Unavailable, Verifier
from saltgate_local import embedded, functions, gateway, server, tables, template, terminal
from saltgate_local.database import Database
from saltgate_local.errors import SetupError
from saltgate_local.gateway import Headers, Reply
from saltgate_local.stack import Stack

NOTES = template.load(Path(__file__).resolve().with_name("template.yaml"))
(FUNCTION,) = NOTES.resources("AWS::Serverless::Function").values()
TRIGGERS = [event["Properties"] for event in FUNCTION["Events"].values()]


class NotesApi:
    def __init__(self, stack: Stack, url: str, bundle_id: str, events: Path) -> None:
        self._stack, self._bundle_id, self._events = stack, bundle_id, events
        self._verifier = Verifier(url, bundle_id)
        self._handler = functions.handler(NOTES.functions()["src"])
        self._events_read = 0

    def request(
        self, method: str, target: str, headers: Headers, body: bytes, domain: str
    ) -> Reply:
        path = target.partition("?")[0]
        for route in (trigger for trigger in TRIGGERS if trigger.get("Method") == method):
            if gateway.path_parameters(route["Path"], path) is not None:
                break
        else:
            return gateway.refusal(404, "Not Found")
        if "authorization" not in headers:
            return gateway.refusal(401, "Unauthorized")
        event = gateway.event(
            method, target, headers, body, "127.0.0.1", domain, time.time(), route["Path"]
        )
        authorize = self._by_jwt if "Auth" in route else self._by_lambda
        if refusal := authorize(event):
            return refusal
        return gateway.reply(self._handler(event, functions.Context("notes")))

    def _by_lambda(self, event: dict[str, Any]) -> Reply | None:
        asked = event | {"type": "REQUEST", "stageVariables": {"saltgateApps": self._bundle_id}}
        verdict = self._stack.invoke("authorizer", asked)
        if not verdict["isAuthorized"]:
            return gateway.refusal(403, "Forbidden")
        event["requestContext"]["authorizer"] = {"lambda": verdict["context"]}
        return None

    def _by_jwt(self, event: dict[str, Any]) -> Reply | None:
        method, bearer = (
            event["requestContext"]["http"]["method"],
            event["headers"]["authorization"],
        )
        url = f"http://{event['requestContext']['domainName']}{event['rawPath']}"
        try:
            caller = self._verifier.check(method, url, {"authorization": bearer})
        except NotLoggedIn:
            return gateway.refusal(401, "Unauthorized")
        except Unavailable:
            return gateway.refusal(500, "The keys cannot be fetched. Is `make serve` running?")
        event["requestContext"]["authorizer"] = {"jwt": {"claims": {"sub": caller.user_id}}}
        return None

    def deliver_events(self) -> None:
        """After a restart they all come again, which the function must bear on AWS too."""
        (rule,) = (trigger["Pattern"] for trigger in TRIGGERS if "Pattern" in trigger)
        if not self._events.exists():
            return
        with self._events.open("rb") as file:
            file.seek(self._events_read)
            for line in (line for line in file if line.endswith(b"\n")):
                kind, detail = (json.loads(line)[part] for part in ("type", "detail"))
                if kind in rule["detail-type"] and detail["bundleId"] == self._bundle_id:
                    event = {"source": "saltgate", "detail-type": kind, "detail": detail}
                    self._handler(event, functions.Context("notes"))
                self._events_read += len(line)

    def __call__(self, environ: WSGIEnvironment, start_response: StartResponse) -> Iterable[bytes]:
        headers, body = server.request_headers(environ), environ["wsgi.input"].read()
        method, target = environ["REQUEST_METHOD"], environ["REQUEST_URI"]
        reply = self.request(method, target, headers, body, headers.get("host", ""))
        start_response(
            f"{reply.status} {HTTPStatus(reply.status).phrase}", [*reply.headers.items()]
        )
        return [reply.body]


@contextmanager
def notes_table(folder: Path) -> Iterator[None]:
    """Gives the function a table in `folder`, in place of the one on AWS."""
    with closing(Database(folder)) as database:
        dynamodb = embedded.client("dynamodb", embedded.DynamoDB(database, {}))
        (table,) = NOTES.resources("AWS::DynamoDB::Table").values()
        tables.create(dynamodb, "notes", table, with_ttl=False)
        os.environ["NOTES_TABLE"] = "notes"
        functions.handler(NOTES.functions()["src"]).__globals__["dynamodb"] = lambda: dynamodb
        yield


def main() -> None:
    parser = argparse.ArgumentParser(description="The notes API, beside `saltgate serve`.")
    parser.add_argument("--port", type=int, default=8081)
    parser.add_argument("--data", type=Path, default=Path(".saltgate"), help="the server's folder")
    parser.add_argument("--app", default="demo", help="the app whose users may keep notes")
    parser.add_argument("--issuer", help="the URL that they log in at (default: on 127.0.0.1)")
    options = parser.parse_args()
    stop = terminal.stop_on_signal()
    with Stack.attach(options.data) as stack, notes_table(options.data / "notes"):
        issuer = options.issuer or (stack.url or "").replace("//localhost:", "//127.0.0.1:")
        api = NotesApi(stack, issuer, options.app, options.data / "events.jsonl")
        with server.serving(lambda _: api, options.port) as url:
            terminal.say(f"The notes API is at {url}, for {options.app} at {issuer}.")
            while not stop.wait(0.5):
                api.deliver_events()


if __name__ == "__main__":
    try:
        main()
    except SetupError as error:
        sys.exit(f"{error} The notes API runs beside `make serve`.")
