"""/deviceAuthorization and /device: a login for what has no browser (RFC 8628)."""

import secrets

import msgspec

from ..call import Call
from ..constants import HOUR
from ..crypto.encoding import digest
from ..errors import Throttled, WrongCode
from ..limits import addresses
from ..login import jwts
from ..routes import route
from ..store.authorizations import DeviceRequest
from . import clients, consent, resources, screens, user_codes
from .errors import UnauthorizedClient
from .parameters import Parameters


class DeviceAuthorizationRequest(clients.Credentials, kw_only=True):
    scope: str | None = None
    resource: str | None = None


class DeviceAuthorization(msgspec.Struct, kw_only=True):
    device_code: str
    user_code: str
    verification_uri: str
    verification_uri_complete: str
    expires_in: int = user_codes.LIFETIME
    interval: int = user_codes.INTERVAL


class DeviceVisit(Parameters, kw_only=True):
    user_code: str | None = None
    ui_locales: str | None = None


@route("deviceAuthorization", dialect="client", dpop=False, refusals=(Throttled,))
def device_authorization(call: Call, form: DeviceAuthorizationRequest) -> DeviceAuthorization:
    """Start the device grant. Show the user the code and the URL, and then poll /token."""
    client = clients.authenticate(call, form)
    client.check_grant("device_code")
    if not call.parameters.signing_keys:
        raise UnauthorizedClient(jwts.NO_KEY)
    wanted = resources.wanted(call, client, form.resource, form.scope)
    addresses.count_sign_up(call)
    while True:
        device_code = secrets.token_urlsafe(32)
        code = user_codes.of_device_code(call, device_code)
        if call.tx.get(key := user_codes.key_of(call, code)) is None:
            break
    ends_at = int(call.now) + user_codes.LIFETIME
    asked = DeviceRequest(
        client_id=client.id,
        client_stamp=client.stamp,
        scope=" ".join(wanted.scopes),
        resource=wanted.resource,
        device_digest=digest(device_code),
        ends_at=ends_at,
        # So that a late device hears that its code has expired.
        expires=ends_at + HOUR,
    )
    call.tx.put(key, asked)
    page, shown = f"{call.request.public_url}/device", user_codes.shown(code)
    return DeviceAuthorization(
        device_code=device_code,
        user_code=shown,
        verification_uri=page,
        verification_uri_complete=f"{page}?user_code={shown}",
    )


@route("device", dialect="browser", dpop=False, refusals=(Throttled,))
def device(call: Call, visit: DeviceVisit) -> screens.Screen:
    """The page where a user types a device's code, and answers its request."""
    screen = screens.Device(ui_locales=visit.ui_locales)
    if visit.user_code is None:
        return screen
    try:
        code, asked, client = user_codes.find(call, visit.user_code, addresses.key(call).pk)
    except (WrongCode, Throttled) as refusal:
        screen.typed, screen.problem = visit.user_code[:100], "userCode"
        if isinstance(refusal, Throttled):
            screen.problem, screen.retry_after = "throttled", int(str(refusal.data["retryAfter"]))
        raise screens.TryAgain(refusal, screen) from None
    wanted = resources.Wanted(asked.resource, asked.scope.split())
    screen.bundle_id, screen.user_code = client.bundle_id, user_codes.shown(code)
    screen.asking = consent.asking(call, client, wanted, None)
    return screen
