"""How this folder was made: `PYTHONPATH=. python tests/data/format-2/make.py`.

Do not run it to make a failing test pass. People's tables hold what this folder holds, so a
release that cannot read it loses their accounts. A new format gets a new folder.
"""

import hashlib
import json
import shutil
import tempfile
from pathlib import Path

import bcrypt
from filelock import FileLock

from saltgate_admin import cli
from saltgate_local.stack import Stack
from tests.admin.console import put_secret
from tests.release.record import SECRET
from tests.release.recordings import dump_tables
from tests.server.oidc import party
from tests.support import authenticator
from tests.support.clock import FakeClock
from tests.support.wire import Account, Device, Key

FOLDER = Path(__file__).parent
SETTINGS = f"""
[apps.shop]
name = "The Shop"
sign_up = "verified"
second_factor = "required"
migration = true
jwt_seconds = 120
clients.web = {{ redirect_uris = ["{party.CALLBACK}"], secret_env = "SECRET" }}
messages.en.reset_code = {{ subject = "The Shop", text = "Psst: {{code}}" }}

[apps.demo]
clients.native = {{ redirect_uris = ["{party.CALLBACK}"] }}
"""
OLD_PASSWORD = "the old password"


def device(stack, name, app):
    made = Device(stack, Account(name, app))
    made.key = Key(seed=hashlib.sha256(name.encode()).digest())
    made.id = made.key.thumbprint
    return made


def known_of(owner):
    return {"account": vars(owner.account), "session": owner.session}


def with_factors(stack):
    """Renamed once, so that it has a past contact and its look-ups have moved."""
    owner = device(stack, "zoe@example.com", "shop")
    owner.account.name = "zoe@example.org"
    owner.register(code=owner.code("register"), language="zh").ok()
    passkey = authenticator.add_passkey(owner.logged_in(), name="Zoë's key")
    app = authenticator.set_totp(owner)
    owner.session = owner.set_contact("zoe@example.com").ok()
    owner.account.name = "zoe@example.com"
    return known_of(owner) | {
        "clientRefreshToken": party.Party(stack).log_in(owner)["refresh_token"],
        "totp": app.secret,
        "usedCode": app.code(),
        "recoveryCodes": app.recovery_codes,
        "passkey": {
            "id": passkey.id.hex(),
            "userHandle": passkey.user_handle,
            "number": passkey.private.private_numbers().private_value,
        },
    }


def plain(stack, name):
    owner = device(stack, name, "demo")
    owner.register().ok()
    token = party.Party(stack, "native").log_in(owner.logged_in())["refresh_token"]
    return known_of(owner) | {"clientRefreshToken": token}


def main(folder):
    clock = FakeClock()

    def admin(*argv):
        assert cli.main(["--data", folder, *argv], clock) == 0

    def import_one(name, old_hash, *options):
        table = Path(folder, "users.csv")
        table.write_text(f"id,username,password_hash\nold-{name},{name},{old_hash}\n")
        admin("import", str(table), "--app", "shop", *options)

    with Stack({}, folder, clock=clock) as stack, FileLock(Path(folder, "server.lock")):
        put_secret(stack, SECRET)
        stack.apply(SETTINGS, party.ENVIRON)
        known = {"secret": SECRET, "oldPassword": OLD_PASSWORD}
        known |= {
            "factors": with_factors(stack),
            "roles": plain(stack, "ada"),
            "plain": plain(stack, "joy"),
        }
        admin("roles", "ada", "--app", "demo", "--add", "admin", "--add", "billing")
        admin("invite", "ivy@example.com", "--app", "shop")
        import_one("slow", bcrypt.hashpw(OLD_PASSWORD.encode(), bcrypt.gensalt(4)).decode())
        import_one(
            "fast", hashlib.md5(OLD_PASSWORD.encode()).hexdigest(), "--hash", "md5(password)"
        )
        known["now"] = clock.now()
        for name, content in (("known", known), ("tables", dump_tables(stack))):
            (FOLDER / f"{name}.json").write_text(json.dumps(content, indent=1) + "\n")
    shutil.copyfile(Path(folder, "saltgate.db"), FOLDER / "saltgate.db")


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as scratch:
        main(scratch)
