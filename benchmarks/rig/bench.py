"""The built functions, and the local services that they call. Each is made on first use."""

import os
import platform
import sys
import tempfile
from contextlib import ExitStack
from functools import cache, cached_property
from pathlib import Path
from typing import Any

from benchmarks.rig import oidc
from benchmarks.rig.process import SUBJECTS, Failed, Process
from saltgate_local import clients, sam_backend, template
from saltgate_local.outbox import Outbox
from saltgate_local.stack import Stack
from tests.support import tls, tools
from tests.support.dynamodb_local import dynamodb_local

PEERS = tools.TOOLS / "bench"
LAYERS = {"arm64": "AuthLayerArm64", "x86_64": "AuthLayerX86"}
ARCHITECTURE = "x86_64" if platform.machine() == "x86_64" else "arm64"


class Rig(ExitStack):
    def __init__(self, *, quick: bool, build: Path | None) -> None:
        super().__init__()
        self._quick, self._given_build = quick, build
        self.folder = Path(self.enter_context(tempfile.TemporaryDirectory()))
        self.outbox = Outbox(None, None)

    def sized(self, count: int) -> int:
        return max(count // 10, 2) if self._quick else count

    @cached_property
    def build(self) -> Path:
        if self._given_build:
            return self._given_build.resolve()
        return self._built(tools.ROOT, "build")

    def build_of(self, commit: str) -> Path:
        source, archive = self.folder / commit, self.folder / f"{commit}.tar"
        source.mkdir()
        tools.run("git", "archive", "--output", archive, commit)
        tools.run("tar", "-xf", archive, "-C", source)
        return self._built(source, f"build-{commit}")

    def _built(self, source: Path, name: str) -> Path:
        print("sam build", file=sys.stderr)
        build, cache = self.folder / name, self.folder / "cache"
        options = "--template", source / "template.yaml", "--build-dir", build, "--cache-dir", cache
        tools.run(tools.SAM, "build", *options)
        return build

    def layer(self, architecture: str = ARCHITECTURE) -> Path:
        return self.build / LAYERS[architecture] / "python"

    @cached_property
    def dynamodb(self) -> str:
        return str(self.enter_context(dynamodb_local(java_options=())))

    def new_stack(self, settings: str = oidc.SETTINGS) -> Stack:
        """Empty tables on DynamoDB Local, under the key secret that the built functions get."""
        stack = self.enter_context(Stack(dynamodb_endpoint=self.dynamodb))

        def connect(service: str) -> Any:
            url = self.dynamodb if service == "dynamodb" else self._other_services
            return clients.create(service, url)

        # They get the signing key of that backend too, whose name has no prefix.
        stack.environ["SIGNING_KEYS"] = next(iter(template.load().resources("AWS::KMS::Key")))
        stack.client = cache(connect)  # type: ignore[method-assign]
        stack.services, stack.outbox = stack.new_services(), self.outbox.messages
        stack.apply(settings, {"SECRET": oidc.CLIENT["client_secret"]})
        return stack

    def function(
        self, name: str, stack: Stack, *, over_tls: bool = True, build: Path | None = None
    ) -> Process:
        """What `sam build` made of functions/<name>, on Lambda's version of Python."""
        build = build or self.build
        layer = build / LAYERS[ARCHITECTURE] / "python"
        environ = self._environ(stack, self._layer_roots) | {"PYTHONPATH": str(layer)}
        if not over_tls:
            environ["AWS_ENDPOINT_URL_DYNAMODB"] = self.dynamodb
        return Process(tools.LAMBDA_PYTHON, build / self._logical_ids[name], "app", environ)

    def bare_function(self, stack: Stack) -> Process:
        environ = self._environ(stack, self._boto3_roots)
        return Process(PEERS / "bin/python", SUBJECTS, "bare", environ)

    def peer(self, module: str) -> Process:
        return Process(PEERS / "bin/python", SUBJECTS, module, {"PYTHONDONTWRITEBYTECODE": "1"})

    def _environ(self, stack: Stack, roots: Path) -> dict[str, str]:
        return {
            **stack.environ,
            **tools.DUMMY_AWS,
            **self._endpoints,
            "AWS_CA_BUNDLE": str(roots),
            # Lambda's credentials have a token of about this length, which each request signs.
            "AWS_SESSION_TOKEN": "testing" * 130,
            "AWS_LAMBDA_FUNCTION_NAME": "benchmark",
            "LANG": "C.UTF-8",
            "PATH": os.defpath,
            "PYTHONDONTWRITEBYTECODE": "1",
        }

    @cached_property
    def _logical_ids(self) -> dict[str, str]:
        functions = template.load().resources("AWS::Serverless::Function")
        return {Path(spec["CodeUri"]).name: name for name, spec in functions.items()}

    @cached_property
    def _other_services(self) -> str:
        """Secrets Manager, KMS, SES and SNS."""
        return self.enter_context(sam_backend.running(self.outbox, port=0))

    @cached_property
    def _certificate(self) -> tls.Certificate:
        return tls.Certificate(self.folder)

    @cached_property
    def _endpoints(self) -> dict[str, str]:
        """Behind TLS, or a cold start would skip its root certificates and its handshakes."""
        plain = {
            "AWS_ENDPOINT_URL": self._other_services,
            "AWS_ENDPOINT_URL_DYNAMODB": self.dynamodb,
        }
        return {
            name: self.enter_context(tls.in_front_of(url, self._certificate))
            for name, url in plain.items()
        }

    @cached_property
    def _layer_roots(self) -> Path:
        return self._with_our_root(self.layer(), "layer.pem")

    @cached_property
    def _boto3_roots(self) -> Path:
        packages = peer_packages()
        if versions(packages)["botocore"] != versions(self.layer())["botocore"]:
            raise Failed("The bare function's botocore is not the layer's: run `make pins`.")
        return self._with_our_root(packages, "boto3.pem")

    def _with_our_root(self, packages: Path, name: str) -> Path:
        """Each side loads the root certificates that it ships, and one more."""
        shipped = (packages / "botocore/cacert.pem").read_bytes()
        (self.folder / name).write_bytes(shipped + b"\n" + self._certificate.pem)
        return self.folder / name


def peer_packages() -> Path:
    for packages in PEERS.glob("lib/*/site-packages"):
        return Path(packages)
    raise Failed(f"{PEERS} is missing: `make bench` installs it.")


def versions(packages: Path) -> dict[str, str]:
    named = (info.stem.lower().partition("-") for info in packages.glob("*.dist-info"))
    return {name: version for name, _, version in named}
