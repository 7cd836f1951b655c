"""What `sam build` makes, run as Lambda would run it."""

import json
import re
import shlex
import subprocess
from contextlib import ExitStack

import httpx
import pytest

from saltgate import Client, Cost, MemoryStorage, NewDevice, NotLoggedIn
from saltgate_local import gateway, sam_backend, template
from saltgate_local.gateway import Headers
from saltgate_local.outbox import Outbox
from saltgate_local.stack import Stack
from tests.support import samples, tools
from tests.support.dynamodb_local import dynamodb_local, free_port, wait_for_port
from tests.support.lambda_emulator import ARCHITECTURE, emulated
from tests.support.transports import through

TEMPLATE = template.load()
FUNCTIONS = {
    spec["CodeUri"].removeprefix("functions/"): logical_id
    for logical_id, spec in TEMPLATE.resources("AWS::Serverless::Function").items()
}
LAYERS = {"arm64": "AuthLayerArm64", "x86_64": "AuthLayerX86"}
ELF_MACHINES = {"arm64": 183, "x86_64": 62}
# Each, with the first part of its host's name.
SERVICES = {name: name for name in ("cognito-idp", "dynamodb", "events", "kms", "secretsmanager")}
SERVICES |= {"ses": "email", "sns": "sns", "sqs": "sqs"}
PASSWORD = "correct horse battery"


@pytest.fixture(scope="module")
def build(tmp_path_factory):
    folder = tmp_path_factory.mktemp("sam")
    tools.run(tools.SAM, "build", "--build-dir", folder / "build", "--cache-dir", folder / "cache")
    return folder / "build"


@pytest.fixture(scope="module")
def outbox():
    return Outbox(None, None)


@pytest.fixture(scope="module")
def invoke(build, outbox):
    """Every built function, with its tables on DynamoDB Local and the rest on moto."""
    with ExitStack() as opened:
        dynamodb = opened.enter_context(dynamodb_local())
        stack = opened.enter_context(Stack(dynamodb_endpoint=dynamodb))  # for its tables alone
        variables = stack.environ | {
            "AWS_ENDPOINT_URL": opened.enter_context(sam_backend.running(outbox, port=0)),
            "AWS_ENDPOINT_URL_DYNAMODB": dynamodb,
            "SIGNING_KEYS": "SigningKeyA",
        }
        layer = build / LAYERS[ARCHITECTURE]
        running = {
            name: opened.enter_context(emulated(build / logical_id, layer, variables))
            for name, logical_id in FUNCTIONS.items()
        }
        yield lambda name, event: json.loads(running[name](json.dumps(event)))


@pytest.mark.parametrize("architecture", LAYERS)
def test_a_layers_binaries_are_for_its_architecture(build, architecture):
    spec = TEMPLATE.resources("AWS::Serverless::LayerVersion")[LAYERS[architecture]]
    assert spec["CompatibleArchitectures"] == [architecture]
    binaries = [path.read_bytes()[:20] for path in (build / LAYERS[architecture]).rglob("*.so")]
    assert len(binaries) >= 3
    assert {int.from_bytes(head[18:], "little") for head in binaries} == {
        ELF_MACHINES[architecture]
    }


@pytest.mark.parametrize("layer", LAYERS.values())
def test_a_layer_is_small_and_compiled(build, layer):
    python = build / layer / "python"
    assert sum(path.stat().st_size for path in python.rglob("*") if path.is_file()) < 30_000_000
    models = {path.name for path in (python / "botocore/data").iterdir() if path.is_dir()}
    assert models == SERVICES.keys()
    for source in python.rglob("*.py"):
        assert (source.parent / f"__pycache__/{source.stem}.cpython-313.pyc").is_file()
    unchecked_hash = (1).to_bytes(4, "little")  # the flags of PEP 552
    assert {path.read_bytes()[4:8] for path in python.rglob("*.pyc")} == {unchecked_hash}


def test_the_trimmed_models_still_find_the_real_endpoints(build):
    """Nothing is sent: the other tests name an endpoint, so they would not notice."""
    script = """if True:
        import sys
        from saltgate_auth import aws
        for name in sys.argv[1:]:
            print(aws.connect(name).meta.endpoint_url)
    """
    layer = str(build / LAYERS[ARCHITECTURE] / "python")
    found = tools.run(tools.LAMBDA_PYTHON, "-c", script, *SERVICES, PYTHONPATH=layer)
    hosts = SERVICES.values()
    assert found.split() == [f"https://{host}.us-east-1.amazonaws.com" for host in hosts]


def test_a_library_is_loaded_only_by_the_functions_that_use_it(build):
    script = """if True:
        import json, runpy, sys
        first = {}
        for folder in sys.argv[1:]:
            runpy.run_path(f"{folder}/app.py")
            for name in {"bcrypt", "fido2", "passlib", "joserfc.jwe"} & sys.modules.keys():
                first.setdefault(name, folder)
        print(json.dumps(first))
    """
    last = build / FUNCTIONS["migrate"]
    folders = sorted((build / name for name in FUNCTIONS.values()), key=lambda it: it == last)
    layer = str(build / LAYERS[ARCHITECTURE] / "python")
    loaded = json.loads(
        tools.run(tools.LAMBDA_PYTHON, "-B", "-c", script, *folders, PYTHONPATH=layer)
    )
    assert loaded == {"bcrypt": str(last), "joserfc.jwe": str(last)}


def test_every_function_answers_its_sample(invoke):
    samples.check_untouched(invoke, FUNCTIONS)


@pytest.mark.parametrize("contact", ["joy@example.com", "+447911123456"])
def test_every_function_succeeds_under_hmac_time(invoke, outbox, contact):
    samples.Tour(invoke, outbox.messages, account=contact).take(contact)


def test_the_client_lives_through_a_device_lock_under_signed_time(invoke, outbox):
    def answer(method, target, headers, body, domain):
        event = gateway.event(method, target, Headers(headers), body, "192.0.2.1", domain, 0)
        return gateway.reply(invoke(TEMPLATE.routes()[method, target], event))

    def code():
        return re.search(r"\d{6,}", outbox.messages[-1]["text"])[0]

    options = {"cost": Cost(19456, 2), "transport": through(answer)}
    phone, laptop = (
        Client("https://auth.example.com", "demo", storage=MemoryStorage(), **options) for _ in "12"
    )
    phone.register("Ｊosé", PASSWORD)
    phone.login("josé", PASSWORD)
    phone.send_code("contact", "jose@example.com")
    phone.set_contact(PASSWORD, code())
    phone.set_device_lock(PASSWORD, True)
    with pytest.raises(NewDevice):
        laptop.login("josé", PASSWORD)
    laptop.login("josé", PASSWORD, code=code())
    assert laptop.me().account == "Ｊosé"
    (other,) = (device for device in phone.devices() if not device.current)
    phone.remove_device(PASSWORD, other.device_id)
    with pytest.raises(NotLoggedIn):
        laptop.me()


@pytest.fixture
def sam_local(build):
    """The command and environment for a `sam local` line of the docs, all but its container."""
    text = (tools.ROOT / "docs/local.md").read_text().replace("\\\n", "")

    def command(verb):
        (line,) = re.findall(rf"^sam (local {verb} .*)", text, re.MULTILINE)
        options = shlex.split(line.replace("x86_64", ARCHITECTURE))
        module = "tests.support.sam_without_docker"
        return [tools.SAM_PYTHON, "-m", module, *options, "--template", build / "template.yaml"]

    with sam_backend.running(Outbox(None, None), port=0) as url:
        in_a_container = f"http://{sam_backend.CONTAINERS_CALL_US}:{sam_backend.PORT}"
        yield command, {"BACKEND_URL": url, "BACKEND_URL_IN_A_CONTAINER": in_a_container}


def test_sam_local_invoke(sam_local):
    command, variables = sam_local
    assert samples.outcome(json.loads(tools.run(*command("invoke"), **variables))) == 0


def test_sam_local_start_api(sam_local):
    command, variables = sam_local
    port = free_port()

    class Port3000(httpx.HTTPTransport):
        """The client signs for sam's default port, which may be busy on this machine."""

        def handle_request(self, request):
            request.url = request.url.copy_with(port=port)
            return super().handle_request(request)

    serving = [*command("start-api"), "--port", str(port)]
    with subprocess.Popen(serving, cwd=tools.ROOT, env=tools.environment(**variables)) as sam:
        try:
            assert wait_for_port(port, sam)
            options = {"storage": MemoryStorage(), "cost": Cost(19456, 2), "transport": Port3000()}
            with Client("http://127.0.0.1:3000", "demo", **options) as client:
                client.register("joy", PASSWORD)
                client.login("joy", PASSWORD)
                assert client.me().account == "joy"
        finally:
            sam.terminate()
