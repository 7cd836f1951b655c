"""/sendCode."""

from typing import Annotated, Any, Literal

from ..accounts import lookups, names
from ..call import Call
from ..codes import sent_codes, sign_up_codes
from ..codes.mailing import Mailing
from ..constants import MAX_TEXTED_NAMES, SENT_CODES, SENT_CODES_TO_KNOWN_DEVICES
from ..delivery import channels, contacts, languages, messages
from ..delivery.languages import Language
from ..delivery.wording import Kind
from ..errors import BadRequest, Forbidden, NotSent, Throttled, UnknownApp, WrongCode, WrongState
from ..fields import Body, Reply, about, given
from ..limits import addresses, throttle
from ..login import callers, confirmations, lock, offered
from ..routes import route
from ..settings.apps import App
from ..store.items import Key
from ..store.lookups import contact_key
from ..store.users import User, user_key
from .register import check_open_to_the_public

# Longer than a usual send, so that the wait does not show whether there was anyone to send to.
_SHORTEST_ANSWER = 0.3


class CodeRequest(Body):
    purpose: Literal["contact", "device", "reset", "register", "name", "login", "confirm"]
    contact: Annotated[str | None, about("For the purposes contact and name.")] = None
    account: Annotated[str | None, about("For device, reset, register and login.")] = None
    bundle_id: names.BundleId = None
    language: Language = None
    attempt: Annotated[str | None, about("In a login's steps contact and factor.")] = None


@route(
    "sendCode",
    token="optional",
    refusals=(UnknownApp, Throttled, NotSent, Forbidden, WrongCode, WrongState),
)
def send_code(call: Call, body: CodeRequest) -> Reply:
    """Send a code, or a forgotten name. The purposes contact and confirm need a token."""
    by_purpose = {
        "contact": _to_new_contact,
        "register": _for_sign_up,
        "name": _forgotten_name,
        "login": _for_login,
        "confirm": _to_confirm,
    }
    send = _in_an_attempt if body.attempt else by_purpose.get(body.purpose, _to_confirmed_contact)
    send(call, body)
    clock = call.services.clock
    call.afterwards.append(lambda: clock.sleep(max(0, call.now + _SHORTEST_ANSWER - clock.now())))
    return Reply()


def _to_new_contact(call: Call, body: CodeRequest) -> None:
    contact = contacts.normalize(given(body.contact, "contact"))
    caller = callers.by_token(call)
    account_key, user = caller.account_key, caller.user
    channels.check_reachable(call.parameters, caller.app, contact)
    bucket, mailing = sent_codes.bucket(call, user, caller.session), Mailing(call)
    # A pause for each recipient, so that a slip in the address can be corrected at once.
    pause = f"contact#{mailing.recipient(contact)}"
    call.tx.load(*mailing.keys_read(account_key, pause, bucket))
    mailing.charge_bucket(account_key, throttle.counter_stamp(user), pause, bucket)
    mailing.charge(account_key, "asked", SENT_CODES_TO_KNOWN_DEVICES, "account", user.counter_stamp)
    # Apart from what goes to a confirmed contact, which it must neither reveal nor use up.
    mailing.charge(mailing.recipient(contact), "asked", SENT_CODES, "contact")
    code = sent_codes.store(mailing, account_key, user, "contact", contact, bucket)
    language = call.language(caller.app, body.language) or user.language
    mailing.send_code(contact, user.bundle_id, language, "contact", code)


def _to_confirmed_contact(call: Call, body: CodeRequest) -> None:
    """Everything that a stranger can see here is the same with or without an account."""
    name, purpose = names.read(call, given(body.account, "account"), body.bundle_id), body.purpose
    if purpose == "reset":
        offered.require(name.app, "password")
    call.check_proofs()
    mailing = Mailing(call)

    def also(account_key: str) -> list[Key[Any]]:
        buckets = {None, sent_codes.device_bucket(call)}
        quotas = [key for one in buckets for key in mailing.keys_read(account_key, purpose, one)]
        return [*addresses.keys_read(call), *quotas]

    account = names.locate(call, name, also)
    user, bucket = account.user, sent_codes.bucket(call, account.user)
    if bucket is None:
        addresses.count_sign_up(call)
    mailing.charge_bucket(account.account_key, throttle.counter_stamp(user), purpose, bucket)
    if bucket is None:
        _help_if_an_address(mailing, account, body)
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
        code = sent_codes.store(mailing, account.account_key, user, purpose, user.contact, bucket)
        words = purpose if user.has_password or purpose != "reset" else "first_password"
        language = _language(call, account.app, body, user)
        mailing.send_code(user.contact, user.bundle_id, language, words, code)


def _help_if_an_address(mailing: Mailing, account: names.Account, body: CodeRequest) -> None:
    """People ask under their address, where the account has another name."""
    if "@" not in account.folded and "+" not in account.folded:
        return
    try:
        contact = contacts.normalize(account.folded)
    except BadRequest:
        return
    if not (account.user and (account.user.contact or "").lower() == contact.lower()):
        _send_names(mailing, account.bundle_id, contact, body, pool=sent_codes.TO_STRANGERS)


def _for_sign_up(call: Call, body: CodeRequest) -> None:
    """The caller sees the same whether or not the name is taken. Only its owner learns which."""
    typed = given(body.account, "account")
    name = names.read(call, typed, body.bundle_id)
    check_open_to_the_public(name.app)
    contact = contacts.normalize_name(typed)
    call.check_proofs()
    mailing = _to_typed_address(call, name.app, contact, "register")
    account = names.locate(call, name, lambda _: ())
    language = _language(call, name.app, body, account.user)
    code = sign_up_codes.store(mailing, account.account_key, contact, is_sent=not account.user)
    if account.user is None:
        mailing.send_code(contact, name.bundle_id, language, "register", code)
    else:
        mailing.send(contact, messages.compose(name.bundle_id, name.app, language, Kind.NAME_TAKEN))


def _for_login(call: Call, body: CodeRequest) -> None:
    from ..codes import login_codes  # Other apps do not pay for loading it.

    contact = contacts.normalize(given(body.account, "account"), "account")
    bundle_id, app = call.choose_app(body.bundle_id)
    offered.require(app, "code")
    call.check_proofs()
    user = None
    if found := login_codes.accounts_of(call, bundle_id, contact):
        account_key, user = found[0]
        call.concerns(account_key, user)
    # As it was confirmed: to some mail servers, other capitals make another mailbox.
    contact = user.contact if user and user.contact else contact
    language, wanted = _language(call, app, body, user), bool(user) or app.sign_up != "invited"
    login_codes.send(call, bundle_id, contact, language, wanted=wanted)


def _to_confirm(call: Call, body: CodeRequest) -> None:
    caller = confirmations.caller_of(call)
    if not caller.user.contact:
        raise WrongState("This account has no contact. Confirm with its provider or a passkey.")
    bucket = sent_codes.bucket(call, caller.user, caller.session)
    _to_proven_user(call, caller.account_key, caller.user, bucket, body)


def _in_an_attempt(call: Call, body: CodeRequest) -> None:
    from ..attempts import attempt, contact  # Other requests do not pay for loading them.

    running = attempt.resume(call, given(body.attempt, "attempt"))
    step, account_key = running.attempt.step, running.attempt.account_key or ""
    if (step, body.purpose) == ("contact", "contact"):
        address = contacts.normalize(given(body.contact, "contact"))
        return contact.send_code(running, address, call.language(running.app, body.language))
    if (step, body.purpose) == ("link", "login"):
        body.bundle_id = running.attempt.bundle_id
        return _for_login(call, body)
    user = (
        call.tx.get(user_key(account_key)) if (step, body.purpose) == ("factor", "device") else None
    )
    if not (user and "code" in lock.methods(call, user)):
        raise WrongState("This attempt's step takes no sent code of that purpose.")
    return _to_proven_user(call, account_key, user, sent_codes.bucket(call, user), body)


def _to_proven_user(
    call: Call, account_key: str, user: User, bucket: str | None, body: CodeRequest
) -> None:
    """The caller knows that there is an account, and so is told when nothing can be sent."""
    mailing, contact = Mailing(call), user.contact or ""
    mailing.charge_bucket(account_key, user.counter_stamp, body.purpose, bucket)
    pool = sent_codes.TO_KNOWN_DEVICES
    mailing.charge(mailing.recipient(contact), pool, SENT_CODES_TO_KNOWN_DEVICES, "contact")
    code = sent_codes.store(mailing, account_key, user, body.purpose, contact, bucket)
    language = _language(call, call.apps[user.bundle_id], body, user)
    mailing.send_code(contact, user.bundle_id, language, body.purpose, code)


def _forgotten_name(call: Call, body: CodeRequest) -> None:
    contact = contacts.normalize(given(body.contact, "contact"))
    bundle_id, app = call.choose_app(body.bundle_id)
    call.check_proofs()
    call.tx.load_with_next(contact_key(call.keys, bundle_id, contact))
    _send_names(_to_typed_address(call, app, contact, "name"), bundle_id, contact, body)


def _send_names(
    mailing: Mailing, bundle_id: str, contact: str, body: CodeRequest, pool: str | None = None
) -> None:
    call, app = mailing.call, mailing.call.apps[bundle_id]
    found = lookups.by_contact(call.tx, call.keys, bundle_id, contact)
    users = [user for _, user in found if user.account and not user.disabled]
    if not users or (pool and not mailing.has_room(contact, pool, SENT_CODES)):
        return
    lines = [" ".join(user.account.split()) for user in users]
    if "@" not in contact and len(lines) > MAX_TEXTED_NAMES:
        lines[MAX_TEXTED_NAMES:] = [f"(+{len(lines) - MAX_TEXTED_NAMES})"]
    language = _language(call, app, body, users[0])
    message = messages.compose(bundle_id, app, language, Kind.NAMES, names="\n".join(lines))
    # To the address as it was confirmed. A failure is not reported, as that would be an answer.
    mailing.send_quietly(users[0].contact or contact, message)


def _language(call: Call, app: App, body: CodeRequest, user: User | None) -> str | None:
    named = languages.choose(app, body.language)
    return named or (user.language if user else None) or call.language(app, None)


def _to_typed_address(call: Call, app: App, contact: str, purpose: str) -> Mailing:
    """Under limits that go by the address alone."""
    channels.check_reachable(call.parameters, app, contact)
    mailing = Mailing(call)
    owner = call.keys.digest("typed address", purpose, contact.lower())
    call.tx.load(*addresses.keys_read(call), *mailing.keys_read(owner, purpose, None))
    addresses.count_sign_up(call)
    mailing.charge_bucket(owner, "", purpose, None)
    return mailing
