"""One stack, deployed by the real `make deploy`, for tests that take their turns on it."""

import json
import re
import subprocess
import sys
import time

import httpx
import pytest

from saltgate import Client, Cost, MemoryStorage
from tests.heavy.deployment import emulator
from tests.support import tools
from tests.support.lambda_emulator import ARCHITECTURE

STACK = "saltgate"
SECRET = "a secret of more than 32 characters"
SETTINGS = """
[apps.notes]
name = "Example Notes"
sign_up = "verified"

[apps.notes.clients.notes-web]
redirect_uris = ["https://notes.example.com/callback"]
logout_uris = ["https://notes.example.com/"]
secret_env = "NOTES_WEB_SECRET"

[apps.moved]
migration = true
"""


class Deployment:
    name, client_secret = STACK, SECRET

    def __init__(self, aws, folder):
        self.aws, self.folder = aws, folder
        (folder / "saltgate.toml").write_text(SETTINGS)
        self.deploy("Apps=plain", f"Architecture={ARCHITECTURE}")
        aws.make_routes(STACK)
        aws.client("ses").verify_email_identity(EmailAddress="no-reply@example.com")
        self.url = aws.api_url(STACK)
        self.printed = self.deploy(
            f"PublicUrl={self.url}", "EmailSender=no-reply@example.com"
        ).stdout
        aws.widen_ses_statement(STACK)
        self.http = httpx.Client(base_url=self.url, trust_env=False, timeout=60)
        self._events, self._queue = [], self._subscribe()

    def run(self, *command, succeeds=True):
        variables = tools.environment(**self.aws.variables, NOTES_WEB_SECRET=SECRET, MAKEFLAGS="")
        how = {"stdin": subprocess.DEVNULL, "capture_output": True, "text": True, "timeout": 900}
        ended = subprocess.run(command, cwd=tools.ROOT, env=variables, **how)
        assert (ended.returncode == 0) == succeeds, f"{command}\n{ended.stdout}\n{ended.stderr}"
        return ended

    def deploy(self, *parameters, **expected):
        options = [f"SETTINGS={self.folder}/saltgate.toml", "ARGS=--no-confirm-changeset"]
        return self.run(
            *("make", "--no-print-directory", "deploy"),
            f"PARAMETERS={' '.join(parameters)}",
            *options,
            **expected,
        )

    def saltgate(self, *arguments):
        return self.run(sys.executable, "-m", "saltgate", *arguments).stdout

    def admin(self, *arguments):
        return self.saltgate("admin", "--stack", STACK, *arguments)

    def client(self, app, **options):
        return Client(self.url, app, storage=MemoryStorage(), cost=Cost(19456, 2), **options)

    def last_email(self, address):
        return [message for message in self.aws.emails() if message["To"] == [address]][-1]

    def code(self, address):
        return re.search(r"\d{6,}", self.last_email(address)["BodyText"])[0]

    def _subscribe(self):
        sqs, bus = self.aws.client("sqs"), self.aws.client("events")
        queue = {"QueueUrl": sqs.create_queue(QueueName="heard")["QueueUrl"]}
        arn = sqs.get_queue_attributes(AttributeNames=["QueueArn"], **queue)["Attributes"][
            "QueueArn"
        ]
        may_send = {"Effect": "Allow", "Action": "sqs:SendMessage", "Resource": arn}
        may_send["Principal"] = {"Service": "events.amazonaws.com"}
        sqs.set_queue_attributes(
            Attributes={"Policy": json.dumps({"Statement": [may_send]})}, **queue
        )
        bus.put_rule(Name="heard", EventPattern='{"source": ["saltgate"]}')
        bus.put_targets(Rule="heard", Targets=[{"Id": "queue", "Arn": arn}])
        return queue

    def events_of(self, user_id):
        """What EventBridge has passed on so far."""
        terms = {"MaxNumberOfMessages": 10, "VisibilityTimeout": 3600, **self._queue}
        heard = self.aws.client("sqs").receive_message(**terms).get("Messages", [])
        self._events += [json.loads(message["Body"]) for message in heard]
        return {it["detail-type"] for it in self._events if it["detail"]["userId"] == user_id}

    @staticmethod
    def eventually(read, expected):
        end = time.monotonic() + 90
        while (found := read()) != expected and time.monotonic() < end:
            time.sleep(0.3)
        assert found == expected


@pytest.fixture(scope="module")
def deployed(tmp_path_factory):
    folder = tmp_path_factory.mktemp("deployment")
    with emulator.account(folder) as aws:
        deployment = Deployment(aws, folder)
        with deployment.http:
            yield deployment
