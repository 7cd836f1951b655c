"""`saltgate serve`: the stack on this machine, until it is told to stop."""

import argparse
import logging
import os
import sys
import threading
import time
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager
from pathlib import Path
from urllib.parse import urlsplit

from botocore.exceptions import BotoCoreError, ClientError
from filelock import FileLock, Timeout

from saltgate_auth.errors import Outage
from saltgate_local import console, database, terminal
from saltgate_local.errors import SetupError
from saltgate_local.server import running
from saltgate_local.stack import Stack

DEFAULT_PORT = 8080
DEFAULT_DATA = Path(".saltgate")
STREAM_SECONDS = 0.1
TIDY_SECONDS = 60

log = logging.getLogger(__name__)


def main(argv: list[str]) -> None:
    options = _parser().parse_args(argv)
    _set_up_logging()
    stop = terminal.stop_on_signal()
    try:
        with (
            _only_server(options.data),
            Stack(
                dict(options.parameter),
                options.data,
                options.dynamodb_endpoint,
                on_message=terminal.show_message,
                with_samples="Apps" not in dict(options.parameter),
            ) as stack,
            ExitStack() as serving,
        ):
            if options.config:
                stack.apply(options.config, os.environ)
            url = serving.enter_context(running(stack, options.port))
            # Browsers allow passkeys on localhost, and on no IP address.
            stack.url = stack.services.parameters.public_url or url.replace(
                "127.0.0.1", "localhost"
            )
            way_in = _open_console(stack, url, options.sample_users)
            _tidy(stack)
            terminal.say(
                f"saltgate is ready at {url}\n"
                f"  apps: {_apps(stack)}\n"
                f"  data: {options.data.resolve()}\n"
                f"{_where_to_go(stack)}\n{way_in}\nCtrl-C stops the server."
            )
            _work_until(stop, stack)
    except SetupError as error:
        print(f"saltgate serve: {error}", file=sys.stderr)
        raise SystemExit(2) from None


def _where_to_go(stack: Stack) -> str:
    """Each name of this machine is an issuer of its own, so only one address is offered."""
    if public_url := stack.services.parameters.public_url:
        return f"Behind your proxy, the issuer and the account page are at {public_url}."
    return "That is the issuer and the account page. Passkeys need the name localhost."


def _work_until(stop: threading.Event, stack: Stack) -> None:
    """What the table's stream, its TTL and the queue do on AWS."""
    tidied = time.monotonic()
    while not stop.wait(STREAM_SECONDS):
        stack.webhooks.start_due()
        if time.monotonic() < tidied + TIDY_SECONDS:
            stack.deliver_events()
        else:
            _tidy(stack)
            tidied = time.monotonic()


def _open_console(stack: Stack, url: str, sample_users: int) -> str:
    try:
        console.add_sample_users(stack, sample_users)
        return console.way_in(stack, stack.services.parameters.public_url or url)
    except Outage as outage:
        return f"The console has no way in, as storage fails ({outage.cause})."


def _apps(stack: Stack) -> str:
    try:
        apps = stack.apps()
    except Outage as outage:
        return f"unknown, as the settings cannot be read ({outage.cause})"
    names = (n if app.scheme == "signed-time" else f"{n}:{app.scheme}" for n, app in apps.items())
    return ",".join(names) or "none; name some with --config"


def _parser() -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(
        prog="saltgate serve",
        description="Serve the real handlers on this machine, with no AWS account and no Docker.",
        allow_abbrev=False,
    )
    parser.add_argument(
        "--port",
        type=_port,
        default=DEFAULT_PORT,
        metavar="P",
        help="the port on 127.0.0.1; 0 picks a free one (default: %(default)s)",
    )
    parser.add_argument(
        "--data",
        type=_path,
        default=DEFAULT_DATA,
        metavar="DIR",
        help="the folder for accounts, keys and the outbox (default: %(default)s)",
    )
    parser.add_argument(
        "--config",
        type=_path,
        metavar="FILE",
        help="the apps' settings, such as saltgate.toml; the data folder keeps them",
    )
    parser.add_argument(
        "--parameter",
        type=_parameter,
        action="append",
        default=[],
        metavar="NAME=VALUE",
        help="a parameter of template.yaml, such as Apps=com.example.app; may be repeated",
    )
    parser.add_argument(
        "--sample-users",
        type=_count,
        default=0,
        metavar="N",
        help="make that many accounts in each app, to try the console with",
    )
    parser.add_argument(
        "--dynamodb-endpoint",
        type=_endpoint,
        metavar="URL",
        help="keep the tables there (DynamoDB Local, say), and serve requests in parallel",
    )
    return parser


def _port(text: str) -> int:
    if not (text.isdecimal() and int(text) <= 65535):
        raise argparse.ArgumentTypeError(f"{text!r} is not a port from 0 to 65535")
    return int(text)


def _count(text: str) -> int:
    if not (text.isdecimal() and int(text) <= 1000):
        raise argparse.ArgumentTypeError(f"{text!r} is not a number from 0 to 1000")
    return int(text)


def _path(text: str) -> Path:
    if not text:  # an unset shell variable, most likely
        raise argparse.ArgumentTypeError("the name is empty")
    return Path(os.path.expanduser(text))


def _parameter(text: str) -> tuple[str, str]:
    name, equals, value = text.partition("=")
    if not equals:
        raise argparse.ArgumentTypeError(f"{text!r} is not NAME=VALUE")
    return name.strip(), value.strip()


def _endpoint(text: str) -> str:
    url = urlsplit(text)
    if url.scheme not in ("http", "https") or not url.hostname:
        raise argparse.ArgumentTypeError(f"{text!r} is not a URL like http://127.0.0.1:8000")
    return text


@contextmanager
def _only_server(folder: Path) -> Iterator[None]:
    """The system drops the lock when its process ends, so a crash leaves nothing to clear."""
    try:
        database.make_folder(folder)
        held = FileLock(folder / "server.lock", mode=0o600).acquire(blocking=False)
    except Timeout:
        raise SetupError(
            f"Another server is using {folder}. Stop it, or choose another folder with --data."
        ) from None
    except OSError as error:
        raise SetupError(f"The data folder {folder} cannot be used: {error}") from error
    with held:
        yield


def _set_up_logging() -> None:
    # Metrics are lines of JSON for CloudWatch to read, and only noise in a terminal.
    os.environ.setdefault("POWERTOOLS_METRICS_DISABLED", "true")
    # Our own log alone: botocore's records can hold what was sent.
    ours = logging.getLogger("saltgate_local")
    ours.addHandler(logging.StreamHandler(sys.stderr))
    ours.setLevel(logging.INFO)
    ours.propagate = False


def _tidy(stack: Stack) -> None:
    try:
        stack.sweep()
        stack.deliver_events(search=True)
    except (BotoCoreError, ClientError, database.DatabaseError) as error:
        log.warning("Expired items and unsent events wait for the next sweep: %s", error)
