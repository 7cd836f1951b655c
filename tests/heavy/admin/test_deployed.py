"""`saltgate admin --stack`, and the restore that docs/operating.md describes, on moto."""

import hashlib
import json
import os
import re
import socket
import time
from pathlib import Path
from unittest import mock

import botocore.session
import pytest
from botocore.client import BaseClient
from moto import mock_aws
from moto.secretsmanager.models import SecretsManagerBackend
from moto.ses.models import ses_backends

from saltgate_admin import before_deploy, errors
from saltgate_auth.services import Services
from saltgate_local import template
from saltgate_local.stack import DEFAULTS, Stack
from tests.admin.console import Operator
from tests.support import notes_app
from tests.support.clock import FakeClock
from tests.support.outside import Outside, answers
from tests.support.rows import Notes
from tests.support.wire import new_user, present

PAGE = (Path(__file__).parents[3] / "docs/operating.md").read_text()
REGION, ACCOUNT = "eu-west-1", "123456789012"
JOY = ("joy", "--app", "demo")
TABLES = ("Users", "Salts", "Rows", "Tokens", "Transient")
KEPT_TYPES = ("AWS::DynamoDB::Table", "AWS::Logs::LogGroup", "AWS::SQS::Queue")


@pytest.fixture
def clock():
    return FakeClock(time.time())  # CloudWatch takes only lines from about now.


@pytest.fixture(autouse=True)
def aws(monkeypatch):
    move_label = SecretsManagerBackend.update_secret_version_stage

    def move_label_and_default(backend, secret_id, version_stage, **versions):
        """moto forgets that AWSCURRENT is what a read without a label gives."""
        reply = move_label(backend, secret_id, version_stage, **versions)
        backend.secrets[secret_id].default_version_id = versions["move_to_version_id"]
        return reply

    monkeypatch.setattr(
        SecretsManagerBackend, "update_secret_version_stage", move_label_and_default
    )
    with mock_aws():
        session = botocore.session.Session()
        yield lambda service: session.create_client(service, region_name=REGION)


@pytest.fixture
def deploy(aws, clock):
    """The template's parameters, tables, log groups and outputs, with the handlers on them."""
    source, stacks = template.load(), []

    def make(name, without=(), **given):
        secret = json.dumps({"root": name.ljust(64, "0")})
        arn = aws("secretsmanager").create_secret(Name=name, SecretString=secret)["ARN"]
        resources = source.document["Resources"].items()
        kept = {key: resource for key, resource in resources if resource["Type"] in KEPT_TYPES}
        kept["FunctionLogs"] = {"Type": KEPT_TYPES[1], "Properties": {"LogGroupName": name}}
        # moto names no queue by itself, and takes none of the template's properties.
        for queue in ("DeliveryQueue", "DeadLetterQueue"):
            kept[queue] = {"Type": KEPT_TYPES[2], "Properties": {"QueueName": name + queue}}
        for resource in ("AccessLogs", *without):
            del kept[resource]
        outputs = {
            key: {"Value": arn} if output["Value"] == {"Ref": "KeySecret"} else output
            for key, output in source.document["Outputs"].items()
            if output["Value"].get("Ref") in (*kept, "KeySecret")
        }
        outputs["ApiUrl"] = {"Value": "https://auth.example.com"}
        # A parameter that is None is one that an earlier release lacked.
        parameters = present(source.parameters(DEFAULTS) | given)
        declared = {key: source.document["Parameters"][key] for key in parameters}
        body = {"Parameters": declared, "Resources": kept, "Outputs": outputs}
        aws("cloudformation").create_stack(
            StackName=name,
            TemplateBody=json.dumps(body),
            Parameters=[{"ParameterKey": k, "ParameterValue": v} for k, v in parameters.items()],
        )
        made = aws("cloudformation").describe_stack_resources(StackName=name)["StackResources"]
        refs = {entry["LogicalResourceId"]: entry["PhysicalResourceId"] for entry in made}
        stacks.append(stack := Stack(clock=clock))

        def connect(service):  # The users' own messages go to the outbox, where tests read codes.
            return stack.client(service) if service in ("ses", "sns") else aws(service)

        environ = stack.environ | {"KEY_SECRET": arn}
        environ |= {f"{role.upper()}_TABLE": refs.get(f"{role}Table", "") for role in TABLES}
        environ["DELIVERY_QUEUE"] = refs["DeliveryQueue"]
        environ["DEAD_LETTER_QUEUE"] = refs["DeadLetterQueue"]
        stack.services = Services(environ, connect, clock)
        return stack

    yield make
    for stack in stacks:
        stack.close()


@pytest.fixture
def admin(clock, capsys):
    return Operator(clock, capsys, "--stack", "prod", "--region", REGION)


def messages_in(sqs, queue):
    facts = sqs.get_queue_attributes(QueueUrl=queue, AttributeNames=["All"])["Attributes"]
    return sum(int(facts[f"ApproximateNumberOfMessages{state}"]) for state in ("", "NotVisible"))


def give_up_a_webhook(stack, sqs, clock):
    """Plays Lambda's part between the queue and its function."""
    queue, began = stack.services.parameters.delivery_queue, clock.time
    with Outside(answers(status=500)) as server:
        notes_app.apply(stack, notes_app.webhook("crm", server))
        notes_app.member(stack)
        stack.invoke("events", {"resend": True})
        (message,) = sqs.receive_message(QueueUrl=queue)["Messages"]
        record = {"messageId": "1", "receiptHandle": message["ReceiptHandle"]}
        event = {"Records": [record | {"body": message["Body"]}]}
        assert stack.invoke("deliveries", event)["batchItemFailures"]
        clock.advance(86400)
        assert not stack.invoke("deliveries", event)["batchItemFailures"]
    sqs.delete_message(QueueUrl=queue, ReceiptHandle=message["ReceiptHandle"])
    clock.time = began


def test_every_command_and_the_permissions_that_it_needs(
    deploy, admin, aws, clock, monkeypatch, tmp_path
):
    stack = deploy("prod", Webhooks="on")
    aws("ses").verify_email_identity(EmailAddress=DEFAULTS["EmailSender"])
    joy, mia = new_user(stack), new_user(stack, "mia")
    for device, contact in ((joy, "joy@example.com"), (mia, "+447911123456")):
        device.set_contact(contact).ok()
        device.lock()
    called, real_call = set(), BaseClient._make_api_call

    def record(client, operation, parameters):
        actions = [operation.replace("SendMessageBatch", "SendMessage")]  # one action in IAM
        if operation == "TransactWriteItems":
            actions = [f"{kind}Item" for entry in parameters["TransactItems"] for kind in entry]
        called.update(f"{client.meta.service_model.service_name}:{action}" for action in actions)
        return real_call(client, operation, parameters)

    def run(*argv):
        with monkeypatch.context() as patch:
            patch.setattr(BaseClient, "_make_api_call", record)
            result = admin.json(*argv)
        assert not result.get("warnings")
        return result

    (policy,) = re.findall(r"```json\n(.*?)```", PAGE, re.DOTALL)
    allowed = [statement["Action"] for statement in json.loads(policy)["Statement"]]

    assert run("find", *JOY) == run("find", "--user-id", joy.session["userId"])
    assert run("keys")["keys"][0]["items"] > 0
    assert (len(run("list")["accounts"]), run("settings")["apps"]) == (2, {})
    assert called == {*allowed[0], *allowed[1]}

    run("lift-lock", *JOY)
    run("lift-lock", "mia", "--app", "demo")
    (notice,) = ses_backends[ACCOUNT][REGION].sent_messages
    assert "turned off" in notice.body
    run("disable", *JOY)
    assert (joy.me().rc, joy.login().rc) == (40003, 40007)
    run("enable", *JOY)
    joy.logged_in()
    assert [run("rotate-key")["key"] for _ in range(2)] == [2, 3]
    joy.me().ok()
    run("end-sessions", *JOY)
    assert joy.me().rc == 40003
    run("delete", "mia", "--app", "demo", "--yes")
    assert mia.me().rc == 40003
    (file := tmp_path / "saltgate.toml").write_text("[apps.staff]\nsign_up = 'invited'")
    run("apply", str(file))
    link = run("invite", "ann@example.com", "--app", "staff")["link"]
    assert link == "https://auth.example.com/?bundleId=staff#invited"
    run("roles", *JOY, "--add", "admin")
    run("clear-limits", *JOY)
    run("recover", "ann@example.com", "--app", "staff", "--contact", "anne@example.com")
    assert run("end-sessions", "--all", "--app", "staff")["accounts"] == 1
    run("upgrade")
    (file := tmp_path / "users.csv").write_text("id,email,email_verified\n7,bo@example.com,true\n")
    run("import", str(file), "--app", "staff")
    (file := tmp_path / "passphrase").write_text("seven quiet herons wade by")
    with file.open() as stdin, monkeypatch.context() as piped:
        piped.setattr("sys.stdin", stdin)
        exported = run("export", str(tmp_path / "out"), "--app", "staff", "--passphrase-stdin")
    assert exported["exported"] == 2

    events = aws("logs").filter_log_events(logGroupName="prod", logStreamNamePrefix="admin/")
    lines = [json.loads(event["message"]) for event in events["events"]]
    assert len(lines) == 21
    assert {line["operator"] for line in lines} == {aws("sts").get_caller_identity()["Arn"]}
    assert all(f"`{line['event']}`" in PAGE for line in lines)

    give_up_a_webhook(stack, aws("sqs"), clock)
    assert [one["givenUp"] for one in run("webhooks")["failed"]] == [True]
    assert run("webhooks", "--resend") == {"resent": 1}
    parameters = stack.services.parameters
    queues = (parameters.delivery_queue, parameters.dead_letter_queue)
    assert [messages_in(aws("sqs"), queue) for queue in queues] == [1, 0]

    clock.advance(36 * 86400)
    retired = admin.json("retire-keys", "--yes")
    # CloudWatch refuses a line from so far ahead, which must not hide that the keys are gone.
    assert (retired["retired"], "adminRetireKeys" in retired["warnings"][0]) == ([2], True)
    joy.login().ok()
    # Asking who one is needs no permission, and SNS hands a text on in the caller's name.
    assert called | {"sms-voice:SendTextMessage"} == {"sts:GetCallerIdentity"}.union(*allowed)
    sending = set(
        re.findall(r"\b(?:ses|sns|sms-voice):[A-Z]\w+", json.dumps(template.load().document))
    )
    sending.remove("ses:FromAddress")  # A condition's key, not an action.
    assert {"ses:SendEmail"} < sending <= set().union(*allowed)


def test_a_stack_from_before_the_rows_table_can_be_looked_after(deploy, admin):
    joy = new_user(deploy("prod", without=["RowsTable"]))
    assert admin.json("rotate-key")["key"] == 2
    assert "warnings" not in admin.json("delete", *JOY, "--yes")
    assert joy.me().rc == 40003


def test_what_make_deploy_checks_first(deploy, admin, tmp_path, capsys):
    file = tmp_path / "saltgate.toml"

    def check(text, *parameters, stack="prod"):
        settings = [] if text is None else ["--settings", str(file)]
        file.write_text(text or "")
        capsys.readouterr()
        code = before_deploy.main(["--stack", stack, "--region", REGION, *settings, *parameters])
        error = capsys.readouterr().err
        assert code == (2 if error else 0)
        return error

    closed = "[apps.demo-hmac]\nsign_up = 'invited'"
    assert check(closed, stack="new") == ""
    assert "rollback" in check(closed, "Apps=demo-hmac:hmac-time", stack="new")
    assert "Did you mean name?" in check("[apps.a]\nnmae = 'x'", stack="new")

    deploy("prod")
    assert "rollback" in check(closed)
    assert "would be shut out" in check(closed, "Apps=demo")
    # The way that the messages describe.
    assert check("[apps.demo-hmac]") == ""
    admin("apply", str(file)).ok()
    assert check(closed, "Apps=demo") == check(closed, 'Apps=""') == ""

    file.write_text("[apps.staff]\nsecond_factor = 'required'")
    admin("apply", str(file), "--yes").ok()
    assert "rollback" in check(None, "Apps=demo,staff")
    assert "rollback" in check("[apps.staff]", "Apps=demo,staff")


def test_migrate_gets_more_memory_only_while_an_app_migrates(deploy, admin, aws, tmp_path, capsys):
    moving, still = tmp_path / "moving.toml", tmp_path / "still.toml"
    moving.write_text("[apps.notes]\nmigration = true")
    still.write_text("[apps.notes]")

    def needed(stack, *more):
        capsys.readouterr()
        assert before_deploy.main(["--stack", stack, "--region", REGION, *map(str, more)]) == 0
        return capsys.readouterr().out.strip()

    def apply(stack):
        return Operator(admin.clock, capsys, "--stack", stack, "--region", REGION).json(
            "apply", str(moving)
        )

    assert needed("new") == needed("new", "--settings", still) == ""
    assert needed("new", "--settings", moving) == "MigrateMemory=1769"
    assert needed("new", "--settings", moving, "MigrateMemory=512") == ""

    for name, memory in {"small": "", "large": "1769", "chosen": "512", "older": None}.items():
        deploy(name, MigrateMemory=memory)
    assert (needed("small"), needed("large"), needed("older")) == ("", "MigrateMemory=", "")
    for name in ("small", "large", "chosen", "older"):
        assert ("MigrateMemory=1769" in str(apply(name).get("warnings"))) == (name == "small")
        assert needed(name) == ("MigrateMemory=1769" if name in ("small", "older") else "")
    assert needed("large", "--settings", still) == "MigrateMemory="

    (hooked := tmp_path / "hooked.toml").write_text(
        '[apps.notes.webhooks.crm]\nurl = "https://crm.example/"\nsecret_env = "HOOK_SECRET"'
    )
    with mock.patch.dict(os.environ, notes_app.ENVIRON):
        assert needed("chosen", "--settings", hooked) == "Webhooks=on"

    # Settings that cannot be read stop no deployment, and take no memory away.
    for name in ("large", "older"):
        aws("secretsmanager").put_secret_value(SecretId=name, SecretString="damaged")
    assert (needed("large"), needed("older")) == ("", "MigrateMemory=1769")


def test_credentials_from_aws_login(deploy, admin, tmp_path, monkeypatch):
    deploy("prod")
    session = f"arn:aws:iam::{ACCOUNT}:user/operator"
    (tmp_path / "config").write_text(f"[profile console]\nlogin_session = {session}\n")
    monkeypatch.setenv("AWS_CONFIG_FILE", str(tmp_path / "config"))
    monkeypatch.setenv("AWS_LOGIN_CACHE_DIRECTORY", str(tmp_path))
    logged_out = admin("--profile", "console", "settings")
    assert (logged_out.code, "Log in to AWS" in logged_out.err) == (13, True)

    keys = dict.fromkeys(["accessKeyId", "secretAccessKey", "sessionToken"], "testing")
    token = dict.fromkeys(["refreshToken", "dpopKey", "clientId"], "unused")
    token["accessToken"] = keys | {"accountId": ACCOUNT, "expiresAt": "2999-01-01T00:00:00Z"}
    cached = tmp_path / f"{hashlib.sha256(session.encode()).hexdigest()}.json"
    cached.write_text(json.dumps(token))
    admin("--profile", "console", "settings").ok()


def test_a_restore_in_place_and_into_a_new_stack(deploy, admin, aws):
    stack, dynamodb = deploy("prod"), aws("dynamodb")
    joy, mia, zoe = (new_user(stack, name) for name in ("joy", "mia", "zoe"))
    stolen, first = joy.another().logged_in(), (joy.account.password, joy.account.salt)
    notes = Notes(mia).put("note", "hers")
    backups = {
        role: dynamodb.create_backup(TableName=name, BackupName="before")["BackupDetails"]
        for role, name in stack.services.tables.names.items()
    }

    def restore(into, *roles):
        for role in roles:
            name = into.services.tables.names[role]
            dynamodb.update_table(TableName=name, DeletionProtectionEnabled=False)
            dynamodb.delete_table(TableName=name)
            arn = backups[role]["BackupArn"]
            dynamodb.restore_table_from_backup(TargetTableName=name, BackupArn=arn)

    joy.change_password("second password").ok()
    admin("delete", "mia", "--app", "demo", "--yes").ok()
    admin("rotate-key").ok()
    late = new_user(stack, "late")
    restore(stack, "users", "salts", "rows")
    assert notes.list() == ["hers"]

    assert (joy.login().rc, late.login().rc, stolen.me().rc) == (30001, 30001, 40003)
    joy.account.password, joy.account.salt = first
    assert [answer.rc for answer in (joy.login(), mia.login(), zoe.me())] == [0, 0, 0]
    restore(stack, "tokens")
    stolen.me().ok()

    user_id, secrets = joy.session["userId"], aws("secretsmanager")
    joy.stack = deploy("second")
    copy = secrets.get_secret_value(SecretId="prod")["SecretString"]
    secrets.put_secret_value(SecretId="second", SecretString=copy)
    restore(joy.stack, "users", "salts")
    assert joy.login().ok()["userId"] == user_id


def test_the_region_and_profile_are_found_as_the_aws_cli_finds_them(
    deploy, clock, capsys, monkeypatch, tmp_path
):
    deploy("prod")
    admin = Operator(clock, capsys, "keys", "--stack", "prod")
    assert "no stack prod in us-east-1" in admin().err
    monkeypatch.delenv("AWS_DEFAULT_REGION")
    assert "--region" in admin().err

    keys = "aws_access_key_id = testing\naws_secret_access_key = testing"
    (tmp_path / "config").write_text(f"[profile ops]\nregion = {REGION}\n{keys}\n")
    monkeypatch.setenv("AWS_CONFIG_FILE", str(tmp_path / "config"))
    admin("--profile", "ops").ok()
    for wrong in (("--profile", "nobody"), ("--region", "eu west")):
        run = admin(*wrong)
        assert (run.code, wrong[1] in run.err) == (2, True)
    monkeypatch.setenv("AWS_REGION", REGION)
    admin().ok()


def test_another_kind_of_stack_and_missing_credentials(admin, aws, monkeypatch):
    body = {"Resources": {"Logs": {"Type": KEPT_TYPES[1], "Properties": {"LogGroupName": "a"}}}}
    aws("cloudformation").create_stack(StackName="prod", TemplateBody=json.dumps(body))
    run = admin("keys")
    assert (run.code, "not a saltgate stack" in run.err) == (2, True)
    with monkeypatch.context() as patch:
        patch.delenv("AWS_SECRET_ACCESS_KEY")
        run = admin("keys")
    assert (run.code, "--profile" in run.err) == (13, True)


def test_an_outage_is_not_reported_as_a_missing_stack(admin, monkeypatch):
    busy = "<ErrorResponse><Error><Code>Busy</Code></Error></ErrorResponse>"
    monkeypatch.setattr(
        "moto.cloudformation.responses.CloudFormationResponse.describe_stacks",
        lambda _: (busy, {"status": 400}),
    )
    assert admin("keys").code == 10


def test_a_missing_permission_is_named_and_changes_nothing(deploy, admin, monkeypatch):
    joy = new_user(deploy("prod"))
    reason = "not authorized to perform: logs:CreateLogStream"
    denied = json.dumps({"__type": "AccessDeniedException", "message": reason})
    monkeypatch.setattr(
        "moto.logs.responses.LogsResponse.create_log_stream",
        lambda _: (denied, {"status": 400}),
    )
    run = admin("disable", *JOY)
    assert (run.code, reason in run.err) == (13, True)
    joy.me().ok()


def test_an_endpoint_that_does_not_answer_is_an_outage(admin, monkeypatch):
    with socket.socket() as deaf:
        deaf.bind(("127.0.0.1", 0))
        monkeypatch.setenv("AWS_ENDPOINT_URL", f"http://127.0.0.1:{deaf.getsockname()[1]}")
        monkeypatch.setenv("NO_PROXY", "127.0.0.1")
        monkeypatch.setenv("no_proxy", "127.0.0.1")
        assert admin("keys").code == 10


def test_the_page_has_every_exit_code_and_alarm():
    rows = re.findall(r"^\| (\d+) \| (`.*`) \|", PAGE, re.MULTILINE)
    documented = {name: int(code) for code, names in rows for name in re.findall(r"\w+", names)}
    kinds = [errors.AdminError, *errors.AdminError.__subclasses__()]
    assert documented == {kind.__name__: kind.exit_code for kind in kinds}

    alarms = template.load().resources("AWS::CloudWatch::Alarm")
    thresholds = dict(re.findall(r"^\| `(\w+Alarm)` \| (\d+) \|", PAGE, re.MULTILINE))
    assert thresholds == {name: str(alarm["Threshold"]) for name, alarm in alarms.items()}
