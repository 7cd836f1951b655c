"""Someone with a claim on an account: what they hold, their ways in, and what they can ask.

A new way in is a method with `@way`, and a move that sets it up is one with `@move`. Anything new
that a person can hold goes in `Holdings`, and is tried in `still_working`.
"""

import re
import secrets
from dataclasses import dataclass, field, fields, replace
from urllib.parse import urlencode

from tests.server.oidc.party import Party, query_of
from tests.support import authenticator as auth
from tests.support.code_login import log_in
from tests.support.provider import start
from tests.support.wire import Device

WAYS, MOVES = [], {}


def way(method):
    """It tries to log a device in, and says whether that worked."""
    WAYS.append(method)
    return method


def move(weight):
    """A request from a device that is logged in. It gives the answer."""
    return lambda method: MOVES.setdefault(method, weight) and method


@dataclass
class Holdings:
    mailboxes: list = field(default_factory=list)
    passkeys: list = field(default_factory=list)
    apps: list = field(default_factory=list)
    # Sets of recovery codes, as (id, codes).
    papers: list = field(default_factory=list)
    # Each is (linkId, subject at the provider).
    links: list = field(default_factory=list)
    # Each is (device, text).
    attempts: list = field(default_factory=list)
    # Each is (device, purpose, text).
    tickets: list = field(default_factory=list)
    sent_codes: list = field(default_factory=list)
    # Each is (device, tokens).
    sessions: list = field(default_factory=list)
    parties: list = field(default_factory=list)
    approvals: list = field(default_factory=list)

    def __add__(self, other):
        names = [one.name for one in fields(self)]
        return Holdings(*(getattr(self, name) + getattr(other, name) for name in names))


class Person:
    def __init__(self, life, name, account, has=None):
        self.life, self.stack, self.random = life, life.stack, life.random
        self.name, self.account = name, replace(account)
        self.has = has or Holdings([f"{name}@example.com"])
        self.devices = []

    @property
    def knows_password(self):
        return self.life.has_password and self.account.password == self.life.account.password

    def new_device(self, **options):
        self.devices.append(Device(self.stack, self.account, **options))
        return self.devices[-1]

    def keep(self, listed):
        """The ids to spare, of those that a dry run has listed."""
        return [one["id"] for one in listed if self.random.random() < 0.5]

    def enter(self, device, ways=WAYS):
        for one in ways:
            if one(self, device):
                self.has.sessions.append((device, device.session))
                return True
        return False

    # The ways in.

    @way
    def by_password(self, device, ticket=None):
        return self.knows_password and device.login(ticket=ticket).rc == 0

    @way
    def by_passkey(self, device):
        return any(auth.passkey_login(device, one).rc == 0 for one in self.has.passkeys[::-1])

    @way
    def by_password_and_ticket(self, device):
        tickets = self.earn_tickets(device, "device") if self.knows_password else ()
        return any(self.by_password(device, ticket) for ticket in tickets)

    @way
    def by_provider(self, device):
        offers = (self.offer(device, "login", subject) for _, subject in self.has.links[::-1])
        return any(self.go_on(device, log_in(device, provider=offer)) for offer in offers)

    @way
    def by_code(self, device):
        for address in self.has.mailboxes:
            code = self.read_mail(device, "login", account=address)
            if self.go_on(device, log_in(device, account=address, code=code)):
                return True
        return False

    @way
    def by_reset(self, device):
        for ticket in self.earn_tickets(device, "reset"):
            answer = self.reset(device, ticket)
            if answer.rc == 40002 and (more := next(self.earn_tickets(device, "device"), None)):
                answer = self.reset(device, ticket, deviceTicket=more)
            if answer.rc == 0:
                return self.by_password(device)
        return False

    def offer(self, device, purpose, subject):
        nonce = start(device, "corp", purpose, native=True).data.get("nonce")
        return {"id": "corp", "idToken": self.life.provider.id_token(sub=subject, nonce=nonce)}

    def go_on(self, device, answer):
        """Through the step factor. Any other step leads to another account."""
        if answer.data.get("step") != "factor":
            return answer.rc == 0
        attempt, methods = answer.data["attempt"], answer.data["methods"]
        self.has.attempts.append((device, attempt))

        def answers():
            if "code" in methods and (code := self.read_mail(device, "device", attempt=attempt)):
                yield {"code": code}
            for app in self.has.apps[::-1] if "totp" in methods else ():
                yield {"totp": app.next_code()}
            for _, codes in self.has.papers[::-1]:
                codes.insert(0, codes.pop())
                yield {"recoveryCode": codes[0]}

        return any(log_in(device, attempt=attempt, **one).rc == 0 for one in answers())

    def earn_tickets(self, device, purpose):
        def answers():
            if code := self.read_mail(device, purpose):
                yield device.verify(purpose, code)
            for app in self.has.apps[::-1] if purpose == "device" else ():
                yield auth.verify_totp(device, app.next_code())
            for _, codes in self.has.papers[::-1]:
                yield device.verify(purpose, codes[-1])
                codes.insert(0, codes.pop())

        return (answer.data["ticket"] for answer in answers() if answer.rc == 0)

    def read_mail(self, device, purpose, **fields):
        sent, body = len(self.stack.outbox), {**self.account.named, "purpose": purpose, **fields}
        if purpose == "confirm":
            device.with_token("sendCode", body)
        else:
            device.call("sendCode", body).ok()
        mine = [one for one in self.stack.outbox[sent:] if one["to"] in self.has.mailboxes]
        return re.search(r"\d{6,}", mine[0]["text"])[0] if mine else None

    def reset(self, device, ticket, **more):
        asked = {**self.account.named, "ticket": ticket, **more}
        listed = device.call("resetPassword", asked | {"dryRun": True})
        if listed.rc:
            return listed
        password = secrets.token_hex(8)
        asked |= self.account.credential(password) | {"keep": self.keep(listed.data["removes"])}
        return self.note(device.call("resetPassword", asked), password)

    # The requests that change the account.

    def ask(self, device, route, what=None, password=None, **secret):
        """As the page does it: a dry run, a choice of what to keep, and a confirmation."""
        asked, listed = dict(what or {}), None
        if what is not None:
            dry = device.with_token(route, what | {"dryRun": True})
            listed = dry.data.get("removes")
            if listed is None:
                return dry
            asked["keep"] = self.keep(listed)
        answer = device.with_token(route, asked | secret | self.confirmation(device, route, secret))
        if answer.rc == 0 and listed is not None:
            may_go = {one["id"] for one in listed}
            may_go -= {one["id"] for one in listed if one.get("keepable", True)} & {*asked["keep"]}
            assert {one["id"] for one in answer.data.get("removes", ())} <= may_go, "a surprise"
        return self.note(answer, password)

    def confirmation(self, device, route, asked):
        if self.has.passkeys and not (self.knows_password and self.random.random() < 0.7):
            options = device.with_token("passkeyOptions", {"purpose": "confirm"}).data.get(
                "options"
            )
            allowed = [one["id"] for one in options["allowCredentials"]] if options else []
            if usable := [one for one in self.has.passkeys if auth.b64(one.id) in allowed]:
                name = "confirm" if route == "addPasskey" else "passkey"
                return {name: self.random.choice(usable).get(options)}
        if self.life.has_password:
            return device.proof(route, newKey=asked.get("publicKey"))
        if self.random.random() < 0.5:
            return {}  # The login may be fresh.
        if code := self.read_mail(device, "confirm"):
            shown = {"code": code}
        elif self.has.links:
            shown = {"provider": self.offer(device, "confirm", self.has.links[-1][1])}
        else:
            return {}
        return {"confirmation": device.with_token("confirm", shown).data.get("confirmation")}

    def note(self, answer, password=None):
        assert answer.rc in (0, 30001, 40002, 40003, 40004, 40005, 40006, 40008), answer.info
        if answer.rc == 0 and answer.data.get("recoveryCodes"):
            self.has.papers.append((answer.data["recoveryCodesId"], answer.data["recoveryCodes"]))
        if answer.rc == 0 and password:
            self.account.password, self.account.salt = password, answer.data["salt"]
            self.life.password_is_now(self.account)
        return answer

    @move(1)
    def change_password(self, device, keep_sessions=None):
        password = secrets.token_hex(8)
        what = {"keepSessions": self.random.random() < 0.3 if keep_sessions is None else False}
        credential = self.account.credential(password) | {"account": self.account.name}
        return self.ask(device, "changePassword", what, password, **credential)

    @move(2)
    def set_contact(self, device):
        answer = device.ask_contact_code(self.has.mailboxes[0])
        return answer if answer.rc else self.ask(device, "setContact", code=device.last_code())

    @move(3)
    def lock(self, device):
        return self.ask(device, "setDeviceLock", {"enabled": True})

    @move(2)
    def unlock(self, device):
        return self.ask(device, "setDeviceLock", {"enabled": False})

    @move(5)
    def add_passkey(self, device):
        options, passkey = (
            device.with_token("passkeyOptions", {"purpose": "register"}),
            auth.Passkey(),
        )
        if options.rc:
            return options
        answer = self.ask(device, "addPasskey", {}, passkey=passkey.create(options.data["options"]))
        if answer.rc == 0:
            passkey.factor_id = answer.data["factorId"]
            self.has.passkeys.append(passkey)
        return answer

    @move(2)
    def set_totp(self, device):
        started = device.with_token("startTotp")
        if started.rc:
            return started
        app = auth.AuthenticatorApp(started.data["secret"], self.stack.services.clock)
        answer = self.ask(device, "setTotp", {}, code=app.code())
        if answer.rc == 0:
            app.factor_id = answer.data["factorId"]
            self.has.apps.append(app)
        return answer

    @move(3)
    def add_link(self, device):
        subject = secrets.token_hex(8)
        answer = self.ask(device, "addLink", provider=self.offer(device, "link", subject))
        if answer.rc == 0:
            self.has.links.append((answer.data["linkId"], subject))
        return answer

    @move(5)
    def remove_link(self, device, link_id=None):
        link_id = link_id or self.any_of(device, "links", "linkId")
        return self.ask(device, "removeLink", {"linkId": link_id})

    @move(2)
    def remove_all_links(self, device):
        answer = device.with_token("links")
        for link in answer.data.get("links", ()):
            answer = self.remove_link(device, link["linkId"])
        return answer

    @move(4)
    def remove_device(self, device, device_id=None):
        device_id = device_id or self.any_of(device, "devices", "deviceId")
        return self.ask(device, "removeDevice", {"deviceId": device_id})

    @move(4)
    def remove_factor(self, device, factor_id=None):
        factor_id = factor_id or self.any_of(device, "factors", "factorId")
        return self.ask(device, "removeFactor", {"factorId": factor_id})

    @move(2)
    def approve_clients(self, device):
        """One client collects its code at once, and one saves it for later."""
        for collects in (True, False):
            party = Party(self.stack, "native")
            answer = device.with_token("approve", {"request": urlencode(party.asking())})
            if answer.rc:
                break
            code = query_of(answer.data["redirectTo"])["code"]
            if collects:
                party.redeem(code).ok()
                self.has.parties.append(party)
            else:
                self.has.approvals.append((party, code))
        return answer

    @move(2)
    def hoard(self, device):
        for purpose in ("device", "reset"):
            self.has.tickets += [
                (device, purpose, one) for one in self.earn_tickets(device, purpose)
            ]
            if code := self.read_mail(device, purpose):
                self.has.sent_codes.append((device, purpose, code))
        return device.me()

    def any_of(self, device, route, name):
        listed = device.with_token(route).data.get(route) or [{name: "none"}]
        return self.random.choice(listed)[name]

    def still_working(self):
        """Tries all that they hold, and names what works."""
        has, stranger = self.has, Device(self.stack, self.account)
        for device, tokens in has.sessions:
            if device.refresh(tokens["refreshToken"]).rc != 40003:
                yield "a session"
        if any(party.refresh().status == 200 for party in has.parties):
            yield "a client's session"
        if any(party.redeem(code).status == 200 for party, code in has.approvals):
            yield "an authorization code"
        if any(device.verify(why, code).rc == 0 for device, why, code in has.sent_codes):
            yield "a sent code"
        for device, text in has.attempts:
            if log_in(device, attempt=text, totp="0").data != {"reason": "attempt"}:
                yield "an attempt"
        for device, purpose, text in has.tickets:
            used = device.get_salt(ticket=text) if purpose == "device" else self.reset(device, text)
            if used.rc != 40005:
                yield "a ticket"
        if any(next(self.earn_tickets(stranger, why), None) for why in ("device", "reset")):
            yield "a mailbox, an authenticator app or a recovery code"
        if stranger.login().rc == 0:
            yield "the password"
        yield from (one.__name__ for one in WAYS if one(self, stranger))
