"""Passkey challenges. Each carries its own expiry and MAC, so handing one out stores nothing."""

import hmac
import secrets
import struct
from contextlib import suppress
from typing import Annotated, Any

import msgspec

from ..call import Call
from ..constants import CHALLENGE_SECONDS
from ..crypto.encoding import decode_base64url, from_base64url, to_base64url
from ..errors import BadProof, BadRequest, Refusal
from ..fields import Body, about, parse

# The expiry, a nonce, and the digest of what it is for.
_BODY = struct.Struct(">Q16s16s")
_MAC_BYTES = 16

PasskeyAnswer = Annotated[dict[str, Any], about("A PublicKeyCredential, in WebAuthn's JSON form.")]


class _Response(Body):
    client_data_json: str = msgspec.field(name="clientDataJSON")
    user_handle: str | None = None


class _Credential(Body):
    id: str
    response: _Response


class _Offer(Body):
    passkey: _Credential


class _ClientData(msgspec.Struct, rename="camel"):
    challenge: str
    origin: str
    cross_origin: bool = False
    top_origin: str | None = None


class Answer(msgspec.Struct, frozen=True):
    """What a passkey's answer claims. Only its challenge has been checked."""

    json: dict[str, Any]
    credential_id: str
    user_handle: str | None
    origin: str
    is_framed: bool
    challenge: bytes

    def check_use(self, call: Call, purpose: str, bundle_id: str, session_id: str = "") -> None:
        use = _BODY.unpack(self.challenge[: _BODY.size])[2]
        if not hmac.compare_digest(use, _use(call, purpose, bundle_id, session_id)):
            raise BadProof("The passkey's challenge is for another purpose, app or device.")


def issue(call: Call, purpose: str, bundle_id: str, session_id: str = "") -> str:
    use = _use(call, purpose, bundle_id, session_id)
    body = _BODY.pack(int(call.now) + CHALLENGE_SECONDS, secrets.token_bytes(16), use)
    return to_base64url(body + _mac(call, body))


def spend_offered(call: Call) -> None:
    if "passkey" in call.fields:
        with suppress(Refusal):
            read(call, call.fields["passkey"])


def read(call: Call, json: dict[str, Any]) -> Answer:
    """Uses the challenge up."""
    credential = parse({"passkey": json}, _Offer).passkey
    try:
        raw = decode_base64url(credential.response.client_data_json)
        client = msgspec.json.decode(raw, type=_ClientData)
    except (ValueError, msgspec.DecodeError, RecursionError):
        raise BadRequest("passkey.response.clientDataJSON is not what a browser makes.") from None
    challenge = from_base64url(client.challenge, _BODY.size + _MAC_BYTES) or b""
    body, mac = challenge[: _BODY.size], challenge[_BODY.size :]
    if not hmac.compare_digest(mac, _mac(call, body)) or call.now >= _BODY.unpack(body)[0]:
        raise BadProof("The passkey's challenge has expired or is not ours. Ask for new options.")
    call.spend_until(call.keys.digest("challenge", body.hex()), _BODY.unpack(body)[0])
    is_framed = client.cross_origin or client.top_origin is not None
    handle = credential.response.user_handle
    handle = handle and _as_stored(handle)
    return Answer(json, _as_stored(credential.id), handle, client.origin, is_framed, challenge)


def _as_stored(text: str) -> str:
    """Ids are bytes, which some platforms write with padding, or in plain base64."""
    try:
        return to_base64url(decode_base64url(text)) or text
    except ValueError:
        return text


def _use(call: Call, purpose: str, bundle_id: str, session_id: str) -> bytes:
    parts = purpose, bundle_id, call.device_id or "", session_id
    return bytes.fromhex(call.keys.digest("challenge use", *parts))


def _mac(call: Call, body: bytes) -> bytes:
    return bytes.fromhex(call.keys.digest("challenge mac", body.hex()))
