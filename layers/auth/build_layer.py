"""Builds the layer for `sam build`: python3.13 build_layer.py aarch64|x86_64 FOLDER

A cold start pays for every byte that it loads and every module that it compiles, and Lambda's
disk is read-only. So this drops what is never imported and compiles the rest.
"""

import gzip
import json
import re
import shutil
import subprocess
import sys
from pathlib import Path
from typing import Any

HERE = Path(__file__).resolve().parent
PACKAGE = "saltgate_auth"

# A call that is not listed here does not exist in the built layer.
OPERATIONS = {
    "cognito-idp": ["InitiateAuth"],
    "dynamodb": [
        "BatchGetItem",
        "BatchWriteItem",
        "PutItem",
        "Query",
        "Scan",
        "TransactWriteItems",
    ],
    "events": ["PutEvents"],
    "kms": ["GetPublicKey", "Sign"],
    "secretsmanager": ["GetSecretValue"],
    "ses": ["SendEmail"],
    "sns": ["Publish"],
    "sqs": ["ChangeMessageVisibility", "SendMessage", "SendMessageBatch"],
}
# AWS's endpoints chain to the roots of Amazon Trust Services, which include Starfield's; DigiCert
# signed their certificates before. OpenSSL parses every root for every new connection.
ROOTS = re.compile(r'# Label: "(Amazon|Starfield|DigiCert) ')
NEVER_IMPORTED = [
    "bin",
    "**/*.pyi",
    "**/py.typed",
    "*.dist-info/RECORD",  # METADATA and the licences stay, for scanners and for the law
    "aws_lambda_powertools/event_handler",
    "aws_lambda_powertools/metrics/provider/datadog",
    "aws_lambda_powertools/middleware_factory",
    "aws_lambda_powertools/utilities/[!_jt]*",  # all but `jmespath_utils` and `typing`
    "cffi",  # cryptography needs only _cffi_backend
    "dateutil/rrule.py",
    "dateutil/tz/win.py",  # tried on every system, and loads ctypes before it fails
    "dateutil/zoneinfo",
    "fido2/ctap2",  # these three talk to a security key, which is the browser's part
    "fido2/client",
    "fido2/hid",
    "phonenumbers/shortdata/region_*",  # emergency numbers and the like
    "pycparser*",
    "tzdata*",
    "urllib3/contrib/emscripten",
    "urllib3/contrib/pyopenssl.py",
    "urllib3/contrib/socks.py",
    "urllib3/http2/connection.py",
]
# Compiled with their docstrings, since dropping those drops assertions too.
GUARDING = {"bcrypt", "cryptography", "fido2", "joserfc", "passlib", "urllib3"}
# Amazon Linux 2023 has glibc 2.34, and pip wants each older tag named.
PLATFORMS = ["manylinux_2_34", "manylinux_2_28", "manylinux_2_26", "manylinux2014"]


def build(machine: str, target: Path) -> None:
    install(machine, target)
    for pattern in NEVER_IMPORTED:
        for path in list(target.glob(pattern)):
            remove(path)
    trim_models(target / "botocore/data")
    trim_roots(target / "botocore/cacert.pem")
    # Dependencies ship as bytecode alone, which halves them; a traceback still has file and line.
    sources = [path for path in target.iterdir() if path.is_dir() or path.suffix == ".py"]
    compile_to_bytecode(target, "-b", *(path for path in sources if path.name in GUARDING))
    compile_to_bytecode(target, "-b", "-o2", *(p for p in sources if p.name not in GUARDING))
    for source in list(target.rglob("*.py")):
        source.unlink()
    shutil.copytree(HERE / PACKAGE, target / PACKAGE, ignore=shutil.ignore_patterns("__pycache__"))
    compile_to_bytecode(target, target / PACKAGE)
    # cryptography imports bcrypt wherever it finds it. Only /migrate puts this folder on its path.
    (target / "migrate-only").mkdir()
    (target / "bcrypt").rename(target / "migrate-only/bcrypt")


def install(machine: str, target: Path) -> None:
    command = [sys.executable, "-m", "pip", "install", "--quiet", "--disable-pip-version-check"]
    command += ["--no-deps", "--no-compile", "--only-binary=:all:", f"--target={target}"]
    command += [f"--platform={platform}_{machine}" for platform in PLATFORMS]
    subprocess.run([*command, "-r", HERE / "requirements.txt"], check=True)  # noqa: S603


def trim_models(data: Path) -> None:
    """Keeps the calls that we make, and the table of their services' endpoints.

    The endpoint rule sets go. botocore runs one again for every call, and without them it looks
    the same host up in the table, once.
    """
    prefixes = set()
    for service in [path for path in data.iterdir() if path.is_dir()]:
        if service.name not in OPERATIONS:
            remove(service)
            continue
        newest = max(service.iterdir())
        model = json.loads(gzip.decompress((newest / "service-2.json.gz").read_bytes()))
        remove(service)
        write_json(newest / "service-2.json", cut_to(OPERATIONS[service.name], model))
        prefixes.add(model["metadata"]["endpointPrefix"])

    endpoints = json.loads((data / "endpoints.json").read_bytes())
    for partition in endpoints["partitions"]:
        listed = partition["services"]
        partition["services"] = {name: listed[name] for name in listed if name in prefixes}
    write_json(data / "endpoints.json", endpoints)


def cut_to(names: list[str], model: dict[str, Any]) -> Any:
    operations = {name: model["operations"][name] for name in names}
    shapes: dict[str, Any] = {}
    wanted = set(shapes_named_in(operations))
    while wanted:
        name = wanted.pop()
        shapes[name] = model["shapes"][name]
        wanted |= set(shapes_named_in(shapes[name])) - shapes.keys()
    return without_manual(
        model | {"operations": operations, "shapes": dict(sorted(shapes.items()))}
    )


def shapes_named_in(node: Any) -> list[str]:
    return re.findall(r'"shape": "(\w+)"', json.dumps(node))


def without_manual(node: Any) -> Any:
    if isinstance(node, dict):
        return {
            key: "" if key == "documentation" and isinstance(value, str) else without_manual(value)
            for key, value in node.items()
        }
    return [without_manual(item) for item in node] if isinstance(node, list) else node


def trim_roots(bundle: Path) -> None:
    kept = "\n\n".join(filter(ROOTS.search, bundle.read_text("utf-8").split("\n\n")))
    needed = [f"Amazon Root CA {number}" for number in "1234"] + ["Starfield Services Root"]
    if missing := [name for name in needed if name not in kept]:
        sys.exit(f"{bundle} has changed its form: {', '.join(missing)} would be lost.")
    bundle.write_text(f"{kept}\n", "utf-8")


def compile_to_bytecode(target: Path, *arguments: str | Path) -> None:
    # Without the columns of each expression, which only underline a part of a traceback's line.
    command = [sys.executable, "-X", "no_debug_ranges", "-m", "compileall", "-q"]
    # A zip file keeps times too coarsely for bytecode that is checked by them.
    command += ["--invalidation-mode=unchecked-hash", "-s", str(target), "-p", "/opt/python"]
    subprocess.run([*command, *arguments], check=True)  # noqa: S603


def write_json(path: Path, content: Any) -> None:
    path.parent.mkdir(parents=True, exist_ok=True)
    path.write_text(json.dumps(content, separators=(",", ":")))


def remove(path: Path) -> None:
    if path.is_dir():
        shutil.rmtree(path)
    else:
        path.unlink()


if __name__ == "__main__":
    build(sys.argv[1], Path(sys.argv[2]))
