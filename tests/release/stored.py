"""What a release leaves behind: a data folder in mid-use, its exports, and its clients' storage."""

import hashlib
import json
import shutil

from cryptography.hazmat.primitives.asymmetric import ec
from filelock import FileLock

import saltgate
from saltgate_local.server import running
from saltgate_local.stack import Stack
from tests.release.recordings import FOLDER, admin
from tests.release.story_0_2 import import_user
from tests.server.oidc import party
from tests.support import authenticator
from tests.support.tools import run
from tests.support.transports import through
from tests.support.wire import BASE, Account, Device, Key

PARAMETERS = {"PublicUrl": BASE}
PASSPHRASE, PASSWORD = "a long pässphrase", "tiny owls read maps"


def device(stack, account):
    """The same device each time, as its key comes from the account's app."""
    made = Device(stack, account)
    made.key = Key(seed=hashlib.sha256(account.app.encode()).digest())
    made.id = made.key.thumbprint
    return made


def owner(stack, known):
    made = device(stack, Account(**known["account"]))
    made.session = known["session"]
    return made


def passkey_of(known):
    passkey, kept = authenticator.Passkey(), known["passkey"]
    passkey.id, passkey.user_handle = bytes.fromhex(kept["id"]), kept["userHandle"]
    passkey.private = ec.derive_private_key(kept["number"], ec.SECP256R1())
    return passkey


def python_client(stack, folder):
    return saltgate.Client(
        BASE,
        "demo",
        storage=saltgate.EncryptedFileStorage(folder, PASSPHRASE),
        cost=saltgate.Cost(19_456, 2),
        transport=through(stack.request),
        clock=stack.services.clock,
    )


def javascript_client(stack, step, file):
    with running(stack) as url:
        now = str(stack.services.clock.now())
        return json.loads(run("node", FOLDER / "browser-storage.mjs", step, file, url, now))


def reopened(release, folder, clock):
    shutil.copy(FOLDER / release / "saltgate.db", folder)
    return Stack(PARAMETERS, folder, clock=clock)


def make(release, folder, clock):
    """Fills the folder `release`, and gives what the accounts' owners know."""
    with Stack(PARAMETERS, folder, clock=clock) as stack, FileLock(folder / "server.lock"):
        stack.apply(release / "every-key.toml", party.ENVIRON)
        known = _in_flight(stack, folder) | {"renamed": _renamed(stack)}
        _use_up(stack, known)
        with python_client(stack, release / "python-storage") as client:
            client.register("python", PASSWORD)
            known["python"] = {"userId": client.login("python", PASSWORD).user_id}
            client.set_device_lock(PASSWORD, True)
        for lock in (release / "python-storage").glob("*.lock"):
            lock.unlink()
        known["javascript"] = javascript_client(stack, "record", release / "browser-storage.json")
        import_user(folder, clock, "imported", "shop")
        admin(folder, clock, "roles", "zoe@example.com", "--app", "shop", "--add", "admin")
        admin(folder, clock, "export", release / "export", "--passphrase-stdin", typed=PASSPHRASE)
        admin(folder, clock, "export", release / "export-plain", "--plain")
    shutil.copy(folder / "saltgate.db", release)
    return known | {"clock": {"now": clock.now()}}


def _known(owner, **more):
    return {"account": vars(owner.account), "session": owner.session, **more}


def _renamed(stack):
    zoe = device(stack, Account("zoe@example.org", "shop"))
    zoe.register(code=zoe.code("register")).ok()
    passkey = authenticator.add_passkey(zoe.logged_in(), name="Zoë's key")
    app = authenticator.set_totp(zoe)
    zoe.session = zoe.set_contact("zoe@example.com").ok()
    zoe.account.name = "zoe@example.com"
    web, native = party.Party(stack), party.Party(stack, "native")
    number = passkey.private.private_numbers().private_value
    return _known(
        zoe,
        totp=app.secret,
        recoveryCodes=app.recovery_codes,
        passkey={"id": passkey.id.hex(), "userHandle": passkey.user_handle, "number": number},
        passkeyOptions=authenticator.passkey_options(zoe, "login"),
        tokens=web.log_in(zoe),
        code=native.code(zoe),
        verifier=native.verifier,
        deviceTicket=device(stack, zoe.account).ticket("device", app.recovery_codes[0]),
    )


def _use_up(stack, known):
    """A proof, and an account's guesses. Both count for a short time only, so they come last."""
    sent = owner(stack, known["plain"]).prepare("me", token=known["plain"]["session"]["token"])
    sent.send().ok()
    known["plain"]["usedHeaders"] = sent.headers
    for _ in range(5):
        owner(stack, known["throttled"]).another().login("wrong")


def _in_flight(stack, folder):
    """All within the five minutes that a code lives."""
    joy, old, bad, off = (
        device(stack, Account(name, app))
        for name, app in (("joy", "demo"), ("old", "old-hmac"), ("bad", "demo"), ("off", "demo"))
    )
    for one in (joy, old, bad, off):
        one.register().ok()
        one.logged_in()
    admin(folder, stack.services.clock, "disable", "off", "--app", "demo")
    joy.set_contact("joy@example.com").ok()
    old.set_contact("+12025550143").ok()
    mia = device(stack, Account("mia@example.com", "shop"))
    known = {
        "signingUp": _known(mia, code=mia.code("register")),
        "hmac": _known(old, resetCode=old.code("reset")),
        "disabled": _known(off),
    }
    ticket = joy.ticket("reset")
    joy.ask_contact_code("joy@example.org").ok()
    return known | {
        "throttled": _known(bad),
        "plain": _known(
            joy,
            resetTicket=ticket,
            contactCode=joy.last_code(),
            startedTotp=authenticator.start_totp(joy).secret,
        ),
    }
