"""`saltgate demo`: the real client and the real handlers, on a server that is thrown away."""

import argparse
import io
import os
import re
import shlex
import shutil
import sys
from contextlib import ExitStack
from pathlib import Path

import httpx

from saltgate import Client, MemoryStorage, NewDevice, NotLoggedIn, SaltgateError
from saltgate_local.demo_evidence import Wiretap, holds, server_log, stored_bytes, stored_items
from saltgate_local.demo_openid import log_in_with_authlib
from saltgate_local.demo_screen import Screen, StepFailed
from saltgate_local.server import running
from saltgate_local.stack import Stack

ACCOUNT = "joy smith"
PASSWORD = "tiny owls read maps"
CONTACT = "joy@example.com"

PROOF_USED = 30003
WRONG_DEVICE = 30005
LOGGED_OUT = 40003


def main(argv: list[str]) -> None:
    argparse.ArgumentParser(
        prog="saltgate demo",
        description="Watch the whole flow on a throw-away server. Nothing is saved.",
    ).parse_args(argv)
    screen = Screen(sys.stdout)
    with (
        server_log() as log,
        Stack(on_message=screen.message) as stack,
        running(stack) as url,
        ExitStack() as devices,
    ):
        wire = devices.enter_context(Wiretap(screen.exchange))

        def device(name: str) -> Client:
            client = Client(url, "demo", storage=MemoryStorage(), device_name=name, transport=wire)
            return devices.enter_context(client)

        screen.say(
            f"saltgate demo: the real client and the real handlers, at {url}. Joy has a laptop "
            "and a phone, and an eavesdropper records all that they send, as if there were no TLS. "
            "Long values are cut short."
        )
        story = Story(screen, stack, url, wire, log, device("laptop"), device("phone"))
        try:
            story.tell()
        except (StepFailed, SaltgateError) as error:
            print(f"\nsaltgate demo FAILED: {type(error).__name__}: {error}", file=sys.stderr)
            raise SystemExit(1) from None
    screen.say("\nEvery step went as told. To try it yourself, run:")
    screen.command(_serve_command())


def _serve_command() -> str:
    """One that works in the shell that ran the demo, where `saltgate` may not be on PATH."""
    if "MAKELEVEL" in os.environ and Path(sys.prefix) == Path.cwd() / ".venv":
        return "make serve"
    found = shutil.which("saltgate")
    if found and Path(found).parent == Path(sys.executable).parent:
        return "saltgate serve"
    return f"{shlex.quote(sys.executable)} -m saltgate serve"


class Story:
    def __init__(
        self,
        screen: Screen,
        stack: Stack,
        url: str,
        wire: Wiretap,
        log: io.StringIO,
        laptop: Client,
        phone: Client,
    ) -> None:
        self.screen = screen
        self.stack = stack
        self.url = url
        self.wire = wire
        self.log = log
        self.laptop = laptop
        self.phone = phone
        self.user_id = ""
        self.secrets = [ACCOUNT, PASSWORD, CONTACT]

    def tell(self) -> None:
        self.register()
        self.look_at_the_tables()
        self.log_in_on_a_new_device()
        self.make_a_protected_call()
        self.replay_the_recording()
        self.log_out()
        self.turn_the_lock_on()
        self.pass_the_lock()
        self.remove_the_phone()
        self.secrets += log_in_with_authlib(
            self.screen, self.stack, self.url, self.laptop, self.user_id
        )
        self.search_everything()

    def register(self) -> None:
        self.screen.scene(
            "Joy registers on her laptop",
            f'Her password is "{PASSWORD}". The laptop turns it and a random salt into a key pair, '
            "with Argon2id, and sends only the public half.",
        )
        self.user_id = self.laptop.register(ACCOUNT, PASSWORD)
        self.screen.check(not holds(self.wire.sent(), PASSWORD), "The password stayed at home.")

    def look_at_the_tables(self) -> None:
        self.screen.scene(
            "What a thief would find in the tables",
            "An item's key is a keyed hash of the name, and the rest is sealed with AES-256-GCM.",
        )
        self.screen.tables(stored_items(self.stack))
        public_key = self.wire.last("register").sent["publicKey"]
        stored = stored_bytes(self.stack)
        self.screen.check(
            bool(stored) and not holds(stored, ACCOUNT) and not holds(stored, public_key),
            "Neither her name nor her public key is there to guess against.",
        )

    def log_in_on_a_new_device(self) -> None:
        self.screen.scene(
            "Her phone fetches the salt and logs in",
            "The phone has never seen the account. From the salt and the password it makes the "
            "same key pair, and signs the URL and the time. A second key, the phone's own, signs "
            "the DPoP header, and the token is bound to it.",
        )
        login = self.phone.login(ACCOUNT, PASSWORD)
        self.screen.check(login.user_id == self.user_id, "The phone is logged in as Joy.")

    def make_a_protected_call(self) -> None:
        self.screen.scene(
            "A protected call", "Each call carries the token and a fresh signature from the phone."
        )
        self.screen.check(self.phone.me().account == ACCOUNT, "The server knows who is calling.")

    def replay_the_recording(self) -> None:
        self.screen.scene(
            "The eavesdropper replays her login",
            "The recorded request goes out again, byte for byte.",
        )
        login = self.wire.last("login")
        refused = self.wire.replay(login.request).rc == PROOF_USED
        self.screen.check(refused, "A proof works only once.")
        self.screen.step("Next he tries the token from the recorded reply.")
        stolen = {"Authorization": f"Bearer {login.received['token']}"}
        self.screen.check(
            self.wire.replay(self.wire.last("me").request, stolen).rc == WRONG_DEVICE,
            "The token is no use without the phone's key.",
        )

    def log_out(self) -> None:
        self.screen.scene(
            "Joy logs out on the phone", "One more call, signed just before, is still on its way."
        )
        unsigned = httpx.Request("GET", self.wire.last("me").request.url)
        late = next(self.phone.auth().sync_auth_flow(unsigned))
        with self.screen.briefly():
            self.phone.logout()
            refused = self.wire.replay(late).rc == LOGGED_OUT
        self.screen.check(refused, "The session ended on the server, at once.")

    def turn_the_lock_on(self) -> None:
        self.screen.scene(
            "Joy turns device lock on",
            "She logs in on the laptop, which still knows the salt, and confirms an address.",
        )
        with self.screen.briefly():
            self.laptop.login(ACCOUNT, PASSWORD)
            self.laptop.send_code("contact", CONTACT)
            self.laptop.set_contact(PASSWORD, self._code_from_the_inbox())
            recovery_codes = self.laptop.set_device_lock(PASSWORD, True)
            trusted = [device.device_name for device in self.laptop.devices()]
        self.secrets += recovery_codes
        self.screen.check(
            trusted == ["laptop"] and bool(recovery_codes),
            f"Only the laptop is trusted now, and Joy has {len(recovery_codes)} recovery codes.",
        )

    def pass_the_lock(self) -> None:
        self.screen.scene(
            "The right password is no longer enough",
            "The phone tries it, and even has the salt from before.",
        )
        with self.screen.expecting(NewDevice, "The phone is refused, and a code goes to Joy."):
            self.phone.login(ACCOUNT, PASSWORD)
        self.screen.step("Joy types the code into the phone.")
        login = self.phone.login(ACCOUNT, PASSWORD, code=self._code_from_the_inbox())
        self.screen.check(login.user_id == self.user_id, "The phone is in, and trusted.")

    def remove_the_phone(self) -> None:
        self.screen.scene(
            "The phone is lost", "On the laptop, Joy takes it off her list of devices."
        )
        with self.screen.briefly():
            (lost,) = (device for device in self.laptop.devices() if not device.current)
            self.laptop.remove_device(PASSWORD, lost.device_id)
        self.screen.step("Whoever found it opens the app.")
        with self.screen.expecting(NotLoggedIn, "Its token has stopped working already."):
            self.phone.me()

    def search_everything(self) -> None:
        self.screen.scene(
            "What was left behind",
            "The demo searches for each secret as text, in hex and in base64.",
        )
        self.secrets += self.wire.received_values("token", "refreshToken", "ticket")
        what = "her name, password, address, codes or tokens"
        self.screen.check(
            not holds(self.wire.sent(), PASSWORD),
            f"None of the {len(self.wire.exchanges)} requests holds her password.",
        )
        items = sum(map(len, stored_items(self.stack).values()))
        stored = stored_bytes(self.stack)
        self.screen.check(
            items > 0 and not any(holds(stored, secret) for secret in self.secrets),
            f"None of the {items} items in the tables holds {what}.",
        )
        log = self.log.getvalue().encode()
        self.screen.check(
            holds(log, self.user_id) and not any(holds(log, secret) for secret in self.secrets),
            f"None of the {len(log.splitlines())} log lines does either.",
        )

    def _code_from_the_inbox(self) -> str:
        latest = self.stack.outbox[-1] if self.stack.outbox else {"to": "", "text": ""}
        code = re.search(r"\d{6,}", latest["text"])
        if latest["to"] != CONTACT or code is None:
            raise StepFailed(f"No code reached {CONTACT}.")
        self.secrets.append(code[0])
        return code[0]
