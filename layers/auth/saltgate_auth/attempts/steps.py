"""From a sent code or a provider to an account, pausing wherever the caller must say more."""

import msgspec

from ..accounts import links, lookups, notices
from ..call import Call
from ..codes import login_codes, sent_codes
from ..delivery import contacts
from ..delivery.wording import Kind
from ..errors import BadRequest, DeviceLocked, WrongCode, WrongState
from ..fields import given
from ..login import methods, offered, pipeline, sessions
from ..login.pipeline import Evidence
from ..login.request import Login
from ..profiles import sign_up
from ..store.attempts import Attempt
from ..store.links import Identity
from ..store.lookups import contact_key
from ..store.users import User, user_key
from . import contact, factor, new_account
from .attempt import Running, resume


def log_in(call: Call, body: Login) -> sessions.Tokens:
    running = resume(call, body.attempt) if body.attempt else Running(call, _begin(call, body))
    attempt, user = running.attempt, None
    if attempt.step == "contact":
        contact.answer(running, body)
    elif attempt.step == "link":
        user = _log_in_again(running, body)

    is_new = False
    if attempt.account_key is None:
        found = _existing(running, body)
        is_new = found is None
        user = _settle_on(attempt, *(found or new_account.create(running, body)))
    account_key = str(attempt.account_key)
    user = user or given(call.tx.get(user_key(account_key)), "attempt")
    call.concerns(account_key, user)

    # A link that was made meanwhile may have led to an account with another address.
    mailbox = attempt.mailbox and login_codes.is_of(user, attempt.contact)
    evidence = Evidence(account_key, user, attempt.amr, mailbox=mailbox, factor=attempt.factor)
    if attempt.step == "factor":
        evidence = factor.answer(call, evidence, body)
    try:
        pipeline.check(call, evidence)
    except DeviceLocked as locked:
        if call.device is None:
            raise
        attempt.device_id = call.device_id
        running.pause("factor", **locked.data)

    identity = attempt.identity
    made_by = _link(call, evidence, identity, is_new=is_new) if identity else user.contact_way
    running.end()
    reply = pipeline.finish(call, msgspec.structs.replace(evidence, made_by=made_by), body)
    reply.created = is_new
    return reply


def _begin(call: Call, body: Login) -> Attempt:
    if body.provider is not None:
        from ..providers.identify import identify  # A login by code does not pay for loading it.

        call.check_proofs()
        identity = identify(call, body.provider, "login", body.bundle_id)
        trusted = contact.trusted(identity)
        return Attempt(
            bundle_id=identity.bundle_id,
            device_id=call.device_id,
            identity=identity,
            contact=trusted,
            opens=trusted is not None,
            amr=["fed"],
        )
    bundle_id, app = call.choose_app(body.bundle_id)
    offered.require(app, "code")
    typed = sent_codes.read(given(body.code, "code"))
    address = contacts.normalize(given(body.account, "account"), "account")
    call.check_proofs()
    _redeem(call, bundle_id, address, typed)
    amr = ["otp"] if "@" in address else ["otp", "sms"]
    return Attempt(
        bundle_id=bundle_id,
        device_id=call.device_id,
        contact=address,
        opens=True,
        amr=amr,
        mailbox=True,
    )


def _redeem(call: Call, bundle_id: str, address: str, typed: str) -> None:
    """A wrong code goes into the history, by the same calls with an account or with none."""
    call.tx.load_with_next(lookup_at := contact_key(call.keys, bundle_id, address))
    try:
        login_codes.redeem(call, bundle_id, address, typed)
    except WrongCode:
        nobody, lookup = call.keys.digest("nobody", lookup_at.pk), call.tx.get(lookup_at)
        call.tx.load(*map(user_key, [nobody, *(lookup.account_keys if lookup else [])]))
        found = lookups.by_contact(call.tx, call.keys, bundle_id, address)
        call.concerns(*(found[0] if found else (nobody, None)))
        raise


def _existing(running: Running, body: Login) -> lookups.Found | None:
    """A link decides. Only for a first login does the address count."""
    call, attempt = running.call, running.attempt
    if attempt.identity and (linked := links.holder(call.tx, call.keys, attempt.identity)):
        return linked
    if attempt.contact is None:
        if not attempt.skipped_contact:
            contact.ask(running)
        return None
    found = login_codes.accounts_of(call, attempt.bundle_id, attempt.contact)
    # A disabled account is still not a reason to make another.
    found = [one for one in found if not one[1].disabled] or found[:1]
    attempt.stamps = {key: user.code_stamp for key, user in found}
    if found and not attempt.opens:
        running.pause("link", contact=attempt.contact)
    chosen = [one for one in found if body.user_id in (None, one[1].user_id)]
    if found and not chosen:
        raise BadRequest("userId is not one of the accounts that have this address.")
    if len(chosen) > 1:
        listed = [{"userId": user.user_id, "account": user.account} for _, user in found]
        running.pause("account", accounts=listed)
    return chosen[0] if chosen else None


def _log_in_again(running: Running, body: Login) -> User | None:
    """The step link: only a login of the account lets a provider that is not trusted open it."""
    call, attempt = running.call, running.attempt
    another = WrongState("This is not the account that has the address.", reason="otherAccount")
    body.bundle_id = attempt.bundle_id
    if methods.is_at_once(call, body):
        evidence = methods.prove(call, body)
    elif (second := _begin(call, body)).identity:
        linked = links.holder(call.tx, call.keys, second.identity)
        if linked is None:
            raise another
        evidence = Evidence(*linked, second.amr)
    elif str(second.contact).lower() == str(attempt.contact).lower():
        attempt.opens, attempt.mailbox, attempt.amr = True, True, [*attempt.amr, *second.amr]
        return None
    else:
        raise another
    if evidence.account_key not in attempt.stamps:
        raise another
    attempt.amr = list(dict.fromkeys([*attempt.amr, *evidence.amr]))
    attempt.mailbox, attempt.factor = evidence.mailbox, evidence.factor
    return _settle_on(attempt, evidence.account_key, evidence.user)


def _settle_on(attempt: Attempt, account_key: str, user: User) -> User:
    attempt.account_key, attempt.stamps = account_key, {account_key: user.code_stamp}
    return user


def _link(call: Call, evidence: Evidence, identity: Identity, *, is_new: bool) -> str:
    account_key, user = evidence.account_key, evidence.user
    if not (is_new or links.of(user, identity)):
        notices.tell(
            call,
            user,
            Kind.LINK_ADDED,
            provider=offered.title(call.apps[user.bundle_id], identity.provider),
        )
        sign_up.fill(call, account_key, user, identity.profile)
    return links.add(call.tx, call.keys, account_key, user, identity, call.device_id).id
