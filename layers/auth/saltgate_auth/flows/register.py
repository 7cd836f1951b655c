"""/register."""

from typing import Annotated, Any

from ..checks import accounts, codes, names, sign_up_codes, throttle
from ..checks.call import Call
from ..checks.routes import route
from ..delivery import contacts
from ..delivery.languages import Language
from ..errors import AccountExists, RuledOut, Throttled, UnknownApp, WrongCode
from ..fields import Reply, about
from ..store.apps import App
from ..store.items import Key
from ..store.lookups import contact_key, id_key


class Registration(names.Named):
    code: Annotated[str | None, about("The code that was sent to the name.")] = None
    language: Language = None


class Registered(Reply):
    user_id: Annotated[str, about("Random and permanent. Key your own data by it.")]
    salt: str


@route(
    credential="first",
    forms=True,
    refusals=(UnknownApp, AccountExists, Throttled, WrongCode, RuledOut),
)
def register(call: Call, body: Registration) -> Registered:
    """Make an account. It does not log in."""
    name = names.read(call, body.account, body.bundle_id)
    credential = name.scheme.read_credential(call.fields, replacing=False)
    user = accounts.new_user(name.bundle_id, name.app, body.account, call.now)
    user.language = call.language(name.app, body.language)
    check_open_to_the_public(name.app)
    typed = codes.read(body.code) if body.code else None
    if typed:
        user.contact = contacts.normalize_name(body.account)
    elif name.app.sign_up == "verified":
        raise RuledOut('This app has sign_up = "verified". Get a code from /sendCode first.')
    call.check_proofs()

    def also(index: str) -> list[Key[Any]]:
        keys: list[Key[Any]] = [throttle.address(call), id_key(call.keys, user.user_id)]
        if user.contact:
            keys.append(contact_key(call.keys, name.bundle_id, user.contact))
            keys += sign_up_codes.keys_read(call, index)
        return keys

    index = names.find(call.tx, call.keys, name.bundle_id, name.folded, also)
    throttle.count_address(call)
    call.audit.user_id = None
    if typed and user.contact:
        # Before the name is looked at, so that only its owner learns that it is taken.
        sign_up_codes.redeem(call, index, user.contact, typed)
    accounts.create(call.tx, call.keys, index, user, credential)
    call.audit.user_id = user.user_id
    return Registered(user.user_id, credential.salt.salt)


def check_open_to_the_public(app: App) -> None:
    if app.sign_up == "invited":
        raise RuledOut('This app has sign_up = "invited". Ask its team for an invitation.')
