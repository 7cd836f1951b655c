"""/passkeyOptions and /addPasskey."""

import secrets
from typing import Annotated, Any, Literal

from ... import spelling
from ...accounts import lookups, notices
from ...accounts.names import BundleId
from ...call import Call
from ...constants import CHALLENGE_SECONDS, MAX_DEVICE_NAME_LENGTH, MAX_PASSKEYS, PASSKEY_ALGORITHMS
from ...delivery.wording import Kind
from ...errors import BadRequest, UnknownApp, WrongPasskey, WrongState
from ...fields import Body, Reply, about, extended, given
from ...login import callers, challenges, offered, passkeys, reauthentication
from ...login.changes import Change, Changed, Sparing
from ...routes import route
from ...store.lookups import user_handle
from ...store.users import Passkey, User

_NEEDED_FOR = "Adding a passkey"


class OptionsRequest(Body):
    purpose: Literal["register", "login", "confirm"]
    bundle_id: BundleId = None


class Options(Reply):
    options: Annotated[dict[str, Any], about("For navigator.credentials, in WebAuthn's JSON form.")]


class NewPasskey(Sparing):
    passkey: challenges.PasskeyAnswer | None = None
    name: Annotated[str | None, about("Shown as sent.", maxLength=MAX_DEVICE_NAME_LENGTH)] = None
    confirm: Annotated[
        dict[str, Any] | None, about("Another passkey's answer, in place of the password proof.")
    ] = None


class PasskeyAdded(Changed):
    factor_id: str


@route("passkeyOptions", token="optional", read_only=True, refusals=(UnknownApp, WrongState))
def passkey_options(call: Call, body: OptionsRequest) -> Options:
    """A challenge for a passkey. The purposes register and confirm need a token."""
    if body.purpose == "login":
        bundle_id, app = call.choose_app(body.bundle_id)
        offered.require(app, "passkey")
        call.check_proofs()
        challenge = challenges.issue(call, "login", bundle_id)
        return Options(
            _request_options(challenge, passkeys.rp_id(app, call.request.public_url), [])
        )

    is_new = body.purpose == "register"
    caller = callers.by_token(call, callers.Access.SET_UP if is_new else callers.Access.FULL)
    user, domain = caller.user, passkeys.rp_id(caller.app, call.request.public_url)
    offered.require(caller.app, "passkey")
    challenge = challenges.issue(call, body.purpose, user.bundle_id, caller.session.session_id)
    if is_new:
        caller.device(_NEEDED_FOR)
        _check_room(user)
        return Options(_creation_options(challenge, domain, caller))
    if not user.passkeys:
        raise WrongState("This account has no passkey. Confirm in another way.")
    if all(one.rp_id != domain for one in user.passkeys):
        domain = user.passkeys[-1].rp_id
    return Options(_request_options(challenge, domain, user.passkeys))


@route("addPasskey", token=True, proof=True, dry_run=True, refusals=(WrongState,))
def add_passkey(call: Call, body: NewPasskey) -> PasskeyAdded:
    """Keep the passkey that the options for the purpose register made."""
    if len(body.name or "") > MAX_DEVICE_NAME_LENGTH:
        raise BadRequest(f"name must be at most {MAX_DEVICE_NAME_LENGTH} characters.")
    answer = None if body.dry_run else challenges.read(call, given(body.passkey, "passkey"))
    caller = reauthentication.require(call, callers.Access.SET_UP, passkey_field="confirm")
    user, device, change = caller.user, caller.device(_NEEDED_FOR), Change.by(call, caller, body)
    if caller.app.requires_factor and not user.has_factor:
        change.lock_on()
    if answer:
        user.passkeys.append(_verified(call, caller, answer, body.name))
    device.showed_factor = True
    # A login with it finds the account by its user handle.
    lookups.ensure(call.tx, call.keys, caller.account_key, user)
    reply = change.finish(adds_a_way=True)
    notices.tell(call, user, Kind.FACTOR_ADDED)
    return extended(reply, PasskeyAdded, factor_id=user.passkeys[-1].id)


def _verified(
    call: Call, caller: callers.Caller, answer: challenges.Answer, name: str | None
) -> Passkey:
    user = caller.user
    answer.check_use(call, "register", user.bundle_id, caller.session.session_id)
    call.refuse_replay()
    _check_room(user)
    made = passkeys.verify_new(call, caller.app, answer)
    if made is None:
        advice = "The new passkey could not be verified. It must verify its user."
        raise WrongPasskey(advice, serverTime=int(call.now))
    if any(one.credential_id == made.credential_id for one in user.passkeys):
        raise WrongState("This account has that passkey already.")
    return Passkey(
        id=secrets.token_hex(8),
        created_at=int(call.now),
        credential_id=made.credential_id,
        public_key=made.public_key,
        rp_id=passkeys.rp_id(caller.app, call.request.public_url),
        sign_count=made.sign_count,
        added_by=call.device_id,
        name=name if spelling.fold(name or "") else None,
    )


def _check_room(user: User) -> None:
    if len(user.passkeys) >= MAX_PASSKEYS:
        raise WrongState(f"An account has at most {MAX_PASSKEYS} passkeys. Remove one first.")


def _request_options(challenge: str, domain: str, allowed: list[Passkey]) -> dict[str, Any]:
    return {
        "challenge": challenge,
        "timeout": CHALLENGE_SECONDS * 1000,
        "rpId": domain,
        "allowCredentials": _descriptors(allowed, domain),
        "userVerification": "required",
    }


def _creation_options(challenge: str, domain: str, caller: callers.Caller) -> dict[str, Any]:
    user = caller.user
    return {
        "challenge": challenge,
        "timeout": CHALLENGE_SECONDS * 1000,
        "rp": {"id": domain, "name": caller.app.name or user.bundle_id},
        "user": {
            "id": user_handle(user.user_id),
            "name": user.label,
            "displayName": user.label,
        },
        "pubKeyCredParams": [{"type": "public-key", "alg": alg} for alg in PASSKEY_ALGORITHMS],
        "excludeCredentials": _descriptors(user.passkeys, domain),
        "authenticatorSelection": {
            "residentKey": "required",
            "requireResidentKey": True,
            "userVerification": "required",
        },
        "attestation": "none",
    }


def _descriptors(known: list[Passkey], domain: str) -> list[dict[str, str]]:
    return [{"type": "public-key", "id": one.credential_id} for one in known if one.rp_id == domain]
