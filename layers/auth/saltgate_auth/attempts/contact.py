"""The step contact: where a provider vouches for no address, one is confirmed by a code."""

from contextlib import suppress
from typing import NoReturn

from ..codes import sent_codes
from ..codes.mailing import Mailing
from ..constants import SENT_CODES, WRONG_CODES
from ..delivery import channels, contacts
from ..errors import BadRequest, Forbidden, WrongCode
from ..fields import given
from ..limits import addresses
from ..limits.quotas import Quota
from ..login.request import Login
from ..store.links import Identity
from ..store.transient import Code, code_key, times_key
from .attempt import Running


def trusted(identity: Identity) -> str | None:
    """Only if it needs no mending: the provider vouches for these very letters."""
    if identity.trusted and identity.email and "@" in identity.email:
        with suppress(BadRequest):
            if (address := contacts.normalize(identity.email)).lower() == identity.email.lower():
                return address
    return None


def ask(running: Running) -> NoReturn:
    identity = running.attempt.identity
    running.pause("contact", suggested=identity and identity.email, canSkip=_can_skip(running))


def send_code(running: Running, contact: str, language: str | None) -> None:
    call, at = running.call, running.key.pk
    channels.check_reachable(call.parameters, running.app, contact)
    mailing = Mailing(call)
    addresses.count_sign_up(call)
    mailing.charge_bucket(at, "", f"contact#{mailing.recipient(contact)}", None)
    mailing.charge(mailing.recipient(contact), "asked", SENT_CODES, "contact")
    code, expires = sent_codes.new_code("contact"), int(call.now) + call.parameters.code_seconds
    record = Code(stamp="", digest=_digest(running, code), contact=contact, expires=expires)
    mailing.put_code(record, code_key(at, "contact"))
    mailing.send_code(contact, running.attempt.bundle_id, language, "contact", code)


def answer(running: Running, body: Login) -> None:
    call, attempt = running.call, running.attempt
    if body.skip:
        if not _can_skip(running):
            raise Forbidden("This app needs a confirmed contact. Ask /sendCode for a code.")
        attempt.skipped_contact = True
        return
    typed = sent_codes.read(given(body.code, "code"))
    key, wrong_key = code_key(running.key.pk, "contact"), times_key(running.key.pk, "wrong")
    call.tx.load(key, wrong_key)
    wrong = Quota(call.tx, wrong_key, WRONG_CODES)
    wrong.check("wrong codes")
    stored = call.tx.get(key)
    if not (code := stored and sent_codes.matching(call, stored, _digest(running, typed))):
        wrong.use(always=True)
        raise addresses.charge(call, WrongCode())
    call.tx.hold(wrong_key)
    call.tx.delete(key)
    attempt.contact = code.contact


def _can_skip(running: Running) -> bool:
    app, identity = running.app, running.attempt.identity
    is_optional = identity and app.providers[identity.provider].contact == "optional"
    return app.sign_up == "open" or bool(is_optional)


def _digest(running: Running, code: str) -> str:
    return running.call.keys.digest("code", running.key.pk, "contact", code)
