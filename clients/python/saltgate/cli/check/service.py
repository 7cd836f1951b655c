"""The checks that need no account."""

from contextlib import closing, suppress

from ...app_info import AppInfo
from ...client import Client
from ...errors import BadRequest, ProtocolError
from ...storage import MemoryStorage
from ...transport import Transport
from .report import Report, Skip

_TIMEOUT_SECONDS = 30
_URL_ADVICE = "Use the stack's output ApiUrl, or its parameter PublicUrl if that is set."
_CHANNELS = {"email": "e-mail", "sms": "text message"}


def check_service(report: Report, url: str, app: str | None, origin: str | None) -> AppInfo:
    with (
        Client(url, app, storage=MemoryStorage()) as client,
        report.step("Reach the service", _URL_ADVICE, needed=True) as step,
    ):
        try:
            info = client.app()
        except BadRequest as error:
            if error.rc:
                step.advice = "Name the app with --app: one of saltgate.toml's, or of Apps."
            raise
        step.detail = f"{info.bundle_id}, {info.scheme}, sign-up {info.sign_up}"
    with closing(Transport(url, None, _TIMEOUT_SECONDS)) as service:
        advice = "Set the parameter PublicUrl to the URL that clients call, or check that URL."
        with report.step("Compare the public URL", advice):
            _check_issuer(service)
        with report.step("Load the login page"):
            response = service.request("GET", "", params={"bundleId": info.bundle_id})
            if not response.is_success or "html" not in response.headers.get("Content-Type", ""):
                raise ProtocolError(f"{service.url}/ gave no page (HTTP {response.status_code}).")
        with report.step("Call from a web app", f"Add {origin} to the parameter CorsOrigins."):
            _check_cors(service, origin)
    with report.step("Find a way to send codes") as step:
        if not info.channels:
            lack = "Set the parameter EmailSender, or SmsCountryCodes."
            if info.sign_up == "open":
                raise Skip(f"There is none, so nobody can reset a password by a code. {lack}")
            step.advice = lack
            raise ProtocolError(f"There is none, and {info.sign_up} sign-up needs one.")
        step.detail = " and ".join(_CHANNELS.get(name, name) for name in info.channels)
    return info


def _check_issuer(service: Transport) -> None:
    response = service.request("GET", ".well-known/openid-configuration")
    issuer = None
    with suppress(ValueError, LookupError, TypeError):
        issuer = response.json()["issuer"]
    if issuer is None:
        raise ProtocolError(f"There is no discovery document (HTTP {response.status_code}).")
    if issuer != service.url:
        raise ProtocolError(f"The service calls itself {issuer}, not {service.url}.")


def _check_cors(service: Transport, origin: str | None) -> None:
    if origin is None:
        raise Skip("Name the web app's origin with --origin, if you have one.")
    origin = origin.strip().rstrip("/").lower()
    if not (origin.isascii() and origin.isprintable()):
        raise BadRequest("Write the origin as a browser sends it, as in https://app.example.com.")
    headers = {
        "Origin": origin,
        "Access-Control-Request-Method": "POST",
        "Access-Control-Request-Headers": "content-type,dpop",
    }
    response = service.request("OPTIONS", "login", headers=headers)
    if response.headers.get("Access-Control-Allow-Origin") not in (origin, "*"):
        raise ProtocolError(f"A browser at {origin} would be refused.")
