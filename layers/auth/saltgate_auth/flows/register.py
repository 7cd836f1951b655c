"""/register."""

from typing import Annotated, Any

from ..accounts import lifecycle, names
from ..call import Call
from ..codes import sent_codes, sign_up_codes
from ..delivery import contacts
from ..delivery.languages import Language
from ..errors import AccountExists, Forbidden, Throttled, UnknownApp, WrongCode
from ..fields import Reply, about
from ..limits import addresses
from ..login import offered
from ..profiles import sign_up
from ..routes import route
from ..settings.apps import App
from ..store.items import Key
from ..store.lookups import contact_key, id_key
from ..store.users import user_key


class Registration(names.Named):
    code: Annotated[str | None, about("The code that was sent to the name.")] = None
    language: Language = None
    profile: sign_up.TypedProfile = None
    accept_terms: sign_up.AcceptedTerms = None


class Registered(Reply):
    user_id: Annotated[str, about("Random and permanent. Key your own data by it.")]
    salt: str


@route(
    "register",
    credential="first",
    forms=True,
    refusals=(UnknownApp, AccountExists, Throttled, WrongCode, Forbidden),
)
def register(call: Call, body: Registration) -> Registered:
    """Make an account. It does not log in."""
    name = names.read(call, body.account, body.bundle_id)
    credential = name.scheme.read_credential(call.fields, replacing=False)
    user = lifecycle.new_user(name.bundle_id, name.app, body.account, call.now)
    user.language = call.language(name.app, body.language)
    check_open_to_the_public(name.app)
    typed = sent_codes.read(body.code) if body.code else None
    if typed:
        user.contact = contacts.normalize_name(body.account)
    elif name.app.sign_up == "verified":
        raise Forbidden('This app has sign_up = "verified". Get a code from /sendCode first.')
    sign_up.check(name.app, body.profile, body.accept_terms)
    call.check_proofs()

    def also(account_key: str) -> list[Key[Any]]:
        keys: list[Key[Any]] = [*addresses.keys_read(call), id_key(call.keys, user.user_id)]
        if user.contact:
            keys.append(contact_key(call.keys, name.bundle_id, user.contact))
            keys += sign_up_codes.keys_read(call, account_key)
        return keys

    account_key = names.find(call.tx, call.keys, name.bundle_id, name.folded, also)
    call.audit.user_id = None
    if typed and user.contact:
        # Before the name is looked at, so that only its owner learns that it is taken.
        sign_up_codes.redeem(call, account_key, user.contact, typed)
        addresses.welcome(call, user)
    else:
        addresses.count_sign_up(call)
        if call.tx.get(user_key(account_key)):
            raise addresses.charge(call, AccountExists())
    sign_up.admit(call, account_key, user, "password", body.profile, body.accept_terms)
    lifecycle.create(call.tx, call.keys, account_key, user, credential)
    call.concerns(account_key, user)
    return Registered(user.user_id, credential.salt.salt)


def check_open_to_the_public(app: App) -> None:
    offered.require(app, "password")
    if app.sign_up == "invited":
        raise Forbidden('This app has sign_up = "invited". Ask its team for an invitation.')
