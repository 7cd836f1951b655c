"""/sendCode."""

from typing import Annotated, Any, Literal

from ..accounts import lookups, names
from ..call import Call
from ..codes import sent_codes, sign_up_codes
from ..codes.mailing import Mailing
from ..constants import MAX_LISTED_NAMES, SENT_CODES, SENT_CODES_TO_KNOWN_DEVICES
from ..delivery import channels, contacts, messages
from ..delivery.languages import Language
from ..delivery.wording import Kind
from ..errors import Forbidden, NotSent, Throttled, UnknownApp
from ..fields import Body, Reply, about, missing
from ..limits import throttle
from ..login import callers, lock
from ..routes import route
from ..store.items import Key
from ..store.lookups import contact_key
from .register import check_open_to_the_public

# Longer than a usual send, so that the wait does not show whether there was anyone to send to.
_SHORTEST_ANSWER = 0.3


class CodeRequest(Body):
    purpose: Literal["contact", "device", "reset", "register", "name"]
    contact: Annotated[str | None, about("For the purposes contact and name.")] = None
    account: Annotated[str | None, about("For the purposes device, reset and register.")] = None
    bundle_id: names.BundleId = None
    language: Language = None


@route("sendCode", token="optional", refusals=(UnknownApp, Throttled, NotSent, Forbidden))
def send_code(call: Call, body: CodeRequest) -> Reply:
    """Send a code, or a forgotten name. Only the purpose contact needs a token."""
    by_purpose = {"contact": _to_new_contact, "register": _for_sign_up, "name": _forgotten_name}
    by_purpose.get(body.purpose, _to_confirmed_contact)(call, body)
    clock = call.services.clock
    call.afterwards.append(lambda: clock.sleep(max(0, call.now + _SHORTEST_ANSWER - clock.now())))
    return Reply()


def _to_new_contact(call: Call, body: CodeRequest) -> None:
    contact = contacts.normalize(_given(body.contact, "contact"))
    caller = callers.by_token(call)
    account_key, user = caller.account_key, caller.user
    channels.check_reachable(call.parameters, contact)
    bucket, mailing = sent_codes.bucket(call, user, caller.session), Mailing(call)
    # A pause for each recipient, so that a slip in the address can be corrected at once.
    pause = f"contact#{mailing.recipient(contact)}"
    call.tx.load(*mailing.keys_read(account_key, pause, bucket))
    mailing.charge_bucket(account_key, throttle.counter_stamp(user), pause, bucket)
    mailing.charge(account_key, "asked", SENT_CODES_TO_KNOWN_DEVICES, "account", user.counter_stamp)
    # Apart from what goes to a confirmed contact, which it must neither reveal nor use up.
    mailing.charge(mailing.recipient(contact), "asked", SENT_CODES, "contact")
    code = sent_codes.store(call, account_key, user, "contact", contact, bucket)
    language = call.language(caller.app, body.language) or user.language
    mailing.send_code(contact, user.bundle_id, language, "contact", code)


def _to_confirmed_contact(call: Call, body: CodeRequest) -> None:
    """Everything that a stranger can see here is the same with or without an account."""
    name, purpose = names.read(call, _given(body.account, "account"), body.bundle_id), body.purpose
    call.check_proofs()
    mailing = Mailing(call)

    def also(account_key: str) -> list[Key[Any]]:
        buckets = {None, sent_codes.device_bucket(call)}
        quotas = [key for one in buckets for key in mailing.keys_read(account_key, purpose, one)]
        return [throttle.address(call), *quotas]

    account = names.locate(call, name, also)
    user, bucket = account.user, sent_codes.bucket(call, account.user)
    if bucket is None:
        throttle.count_address(call)
    mailing.charge_bucket(account.account_key, throttle.counter_stamp(user), purpose, bucket)
    if not (user and user.contact) or user.disabled:
        return
    if purpose == "device" and not lock.mailbox_suffices(account.app, user):
        return
    pool = (
        (sent_codes.TO_KNOWN_DEVICES, SENT_CODES_TO_KNOWN_DEVICES)
        if bucket
        else (sent_codes.TO_STRANGERS, SENT_CODES)
    )
    if mailing.has_room(user.contact, *pool):
        code = sent_codes.store(call, account.account_key, user, purpose, user.contact, bucket)
        language = user.language or call.language(account.app, body.language)
        mailing.send_code(user.contact, user.bundle_id, language, purpose, code)


def _for_sign_up(call: Call, body: CodeRequest) -> None:
    """The caller sees the same whether or not the name is taken. Only its owner learns which."""
    typed = _given(body.account, "account")
    name = names.read(call, typed, body.bundle_id)
    check_open_to_the_public(name.app)
    contact = contacts.normalize_name(typed)
    call.check_proofs()
    mailing = _to_typed_address(call, contact, "register")
    account = names.locate(call, name, lambda _: ())
    language = call.language(name.app, body.language)
    if account.user is None:
        code = sign_up_codes.store(call, account.account_key, contact)
        mailing.send_code(contact, name.bundle_id, language, "register", code)
    else:
        language = account.user.language or language
        mailing.send(contact, messages.compose(name.bundle_id, name.app, language, Kind.NAME_TAKEN))


def _forgotten_name(call: Call, body: CodeRequest) -> None:
    contact = contacts.normalize(_given(body.contact, "contact"))
    bundle_id, app = call.choose_app(body.bundle_id)
    call.check_proofs()
    call.tx.load_with_next(contact_key(call.keys, bundle_id, contact))
    mailing = _to_typed_address(call, contact, "name")
    found = lookups.by_contact(call.tx, call.keys, bundle_id, contact)
    if users := [user for _, user in found if not user.disabled][:MAX_LISTED_NAMES]:
        listed = "\n".join(" ".join(user.account.split()) for user in users)
        language = users[0].language or call.language(app, body.language)
        message = messages.compose(bundle_id, app, language, Kind.NAMES, names=listed)
        # To the address as it was confirmed. A failure is not reported, as that would be an answer.
        mailing.send_quietly(users[0].contact or contact, message)


def _to_typed_address(call: Call, contact: str, purpose: str) -> Mailing:
    """Under limits that go by the address alone."""
    channels.check_reachable(call.parameters, contact)
    mailing = Mailing(call)
    owner = call.keys.digest("typed address", purpose, contact.lower())
    call.tx.load(throttle.address(call), *mailing.keys_read(owner, purpose, None))
    throttle.count_address(call)
    mailing.charge_bucket(owner, "", purpose, None)
    return mailing


def _given(value: str | None, field: str) -> str:
    if value is None:
        raise missing(field)
    return value
