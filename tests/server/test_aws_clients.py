"""The AWS clients, against a server on loopback that answers as it is told."""

import json
import threading
from contextlib import closing
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer

import botocore.session
import pytest
from botocore import exceptions
from botocore.config import Config
from moto import mock_aws

from saltgate_auth import aws

ITEM = {"pk": {"S": 'joy "é" \u2028'}, "data": {"B": bytes(range(256))}, "n": {"N": "1"}}
PUT = {"TableName": "users", "Item": ITEM, "ConditionExpression": "attribute_not_exists(pk)"}


class Handler(BaseHTTPRequestHandler):
    protocol_version = "HTTP/1.1"

    def do_POST(self):
        body = self.rfile.read(int(self.headers["Content-Length"]))
        self.server.requests.append((self.client_address, self.headers, json.loads(body)))
        manner = self.server.manners.pop(0) if self.server.manners else "well"
        self.close_connection = manner != "well"
        if manner == "never":
            self.rfile.read()
        elif manner != "by hanging up":
            length = 9 if manner == "cut short" else 2
            self.wfile.write(b"HTTP/1.1 200 OK\r\nContent-Length: %d\r\n\r\n{}" % length)


class Server(ThreadingHTTPServer):
    def __init__(self):
        super().__init__(("127.0.0.1", 0), Handler)
        self.url = f"http://127.0.0.1:{self.server_port}"
        self.requests, self.manners = [], []


@pytest.fixture
def server():
    with Server() as server:
        threading.Thread(target=server.serve_forever, args=(0.01,), daemon=True).start()
        yield server
        server.shutdown()


@pytest.fixture(scope="module")
def stock_client():
    session = botocore.session.Session()

    def create(url, **settings):
        config = aws.CONFIG.merge(Config(proxies={}, **settings))
        return session.create_client("dynamodb", endpoint_url=url, config=config)

    return create


@pytest.mark.parametrize(
    ("manner", "error"),
    [
        ("never", exceptions.ReadTimeoutError),
        ("by hanging up", exceptions.ConnectionClosedError),
        ("cut short", exceptions.HTTPClientError),
    ],
)
def test_a_lost_reply_is_reported_and_not_asked_for_again(server, stock_client, manner, error):
    server.manners = [manner]
    with closing(stock_client(server.url, read_timeout=0.5)) as client:
        with pytest.raises(error):
            client.put_item(**PUT)
        client.put_item(**PUT)
    assert len(server.requests) == 2


def test_a_closed_port_is_reported(stock_client):
    with Server() as closed:
        client = stock_client(closed.url)
    with pytest.raises(exceptions.EndpointConnectionError):
        client.put_item(**PUT)


def test_a_proxy_in_the_environment_is_used(server, monkeypatch):
    monkeypatch.setenv("AWS_ENDPOINT_URL", "http://127.0.0.1:1")
    monkeypatch.setenv("http_proxy", server.url)
    monkeypatch.setenv("no_proxy", "")
    with closing(aws.connect("dynamodb")) as client:
        client.put_item(**PUT)
    assert len(server.requests) == 1


def test_motos_mock_catches_the_calls(server, monkeypatch):
    monkeypatch.setenv("AWS_ENDPOINT_URL", server.url)
    monkeypatch.setenv("no_proxy", "*")
    # moto would let a request for loopback pass, and a test must not name a real host.
    caught = []
    monkeypatch.setattr(
        "moto.core.botocore_stubber.BotocoreStubber.process_request",
        lambda _, request: caught.append(request) or (200, {}, "{}"),
    )
    with mock_aws():
        aws.connect("dynamodb").put_item(**PUT)
    assert (len(caught), server.requests) == (1, [])
