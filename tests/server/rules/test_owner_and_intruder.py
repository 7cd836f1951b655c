"""Random lives of an account whose password an intruder knows, or who once borrowed a login.

No request leaves the account without a way in, and once the owner has put right what the account
page shows, nothing of the intruder's works. SALTGATE_LIVES=200 plays more of them.
"""

import os
import random
from collections import Counter
from dataclasses import replace

import pytest

from saltgate_auth.constants import YOUNG_SECONDS
from saltgate_auth.operator import finding, inviting
from tests.server.oidc.party import CALLBACK
from tests.server.rules.people import MOVES, WAYS, Holdings, Person
from tests.support.code_login import log_in, paused
from tests.support.operator import Operator, invitation
from tests.support.provider import MockProvider
from tests.support.snapshot import Snapshot
from tests.support.wire import Account

LIVES, STEPS, MOST_DEVICES = int(os.environ.get("SALTGATE_LIVES", "4")), 12, 4
SETTINGS = f"""
[apps.notes]
second_factor = "%s"
login = ["password", "passkey", "code"]
# So that an address with no account pauses, and makes none.
sign_up_fields = ["name"]
clients.native.redirect_uris = ["{CALLBACK}"]
"""
PROFILE = {"name": "Joy"}
# These have tests of their own, and here would only hide what still works.
NO_LIMITS = {
    "codes.sent_codes.WRONG_CODES": ((10_000, 1),),
    "codes.login_codes.SENT_CODES": ((10_000, 1),),
    "codes.mailing.SENT_CODES": ((10_000, 1),),
    "flows.sending.SENT_CODES": ((10_000, 1),),
    "flows.sending.SENT_CODES_TO_KNOWN_DEVICES": ((10_000, 1),),
    "limits.throttle.FREE_GUESSES": 10_000,
}


class Owner(Person):
    def known(self):
        factors = [one.factor_id for one in self.has.passkeys + self.has.apps]
        devices = [device.id for device in self.devices]
        return {*factors, *devices, *dict(self.has.papers), *dict(self.has.links)}

    def keep(self, listed):
        return [one["id"] for one in listed if one["id"] in self.known()]

    def is_in(self, device):
        """With a session that can change the account."""
        me = device.me().data
        if not me or (me["needsFactor"] and self.add_passkey(device).rc):
            return False
        if self.knows_password or not me["hasPassword"]:
            return True
        listed = {one["factorId"] for one in device.with_token("factors").ok()["factors"]}
        return any(one.factor_id in listed for one in self.has.passkeys)

    def get_in(self):
        for device in self.devices:
            if device.session and self.knows_password and self.is_in(device):
                return device
        for one in WAYS:
            for device in self.devices:
                if self.enter(device, [one]) and self.is_in(device):
                    return device
        return None

    def chores(self, device):
        """What the account page shows that is not the owner's."""
        if self.life.intruder.knows_password:
            yield lambda: self.change_password(device, keep_sessions=False)
        if device.me().ok()["contact"] not in (None, *self.has.mailboxes):
            yield lambda: self.set_contact(device)
        for route, name, remove in [
            ("devices", "deviceId", self.remove_device),
            ("factors", "factorId", self.remove_factor),
            ("links", "linkId", self.remove_link),
        ]:
            for one in device.with_token(route).ok()[route]:
                if one[name] not in self.known():
                    yield lambda remove=remove, which=one[name]: remove(device, which)


class Life:
    def __init__(self, stack, provider, seed, factor, has_password):
        self.stack, self.random, self.seen = stack, random.Random(seed), Counter()
        self.account, self.has_way_in = Account("joy", "notes"), True
        self.provider, self.has_password = provider, has_password
        self.set_factor(factor)
        self.owner = Owner(self, "owner", self.account)
        first, _ = self.owner.new_device(), self.owner.new_device()
        made = first.register(profile=PROFILE) if has_password else self.sign_up_by_provider(first)
        made.ok()
        self.user_id = made.data["userId"]
        self.account = replace(self.owner.account)
        self.intruder = Person(self, "intruder", self.account)
        if not has_password:
            if factor == "optional":
                self.act(self.owner, first, Person.remove_all_links)
            self.lend_a_login()

    def set_factor(self, factor):
        self.stack.apply(SETTINGS % factor + self.provider.settings("notes"), self.provider.environ)

    def sign_up_by_provider(self, device):
        """With no name and no contact, so that its link is its only way in."""
        attempt = paused(log_in(device, provider=self.owner.offer(device, "login", "1")), "contact")
        made = log_in(device, attempt=attempt, skip=True, profile=PROFILE)
        if made.ok().get("needsFactor"):
            self.owner.add_passkey(device).ok()
        self.owner.has.links.append((self.owner.any_of(device, "links", "linkId"), "1"))
        return made

    def lend_a_login(self):
        intruder, device = self.intruder, self.intruder.new_device()
        assert Person(self, "owner", self.account, self.owner.has + Holdings()).enter(
            device, [Person.by_passkey, Person.by_provider]
        )
        intruder.has.sessions.append((device, device.session))
        self.random.choice([intruder.add_link, intruder.set_contact])(device).ok()

    def password_is_now(self, account):
        self.account, self.has_password = replace(account), True

    def log(self, what):
        """A failed test shows these lines."""
        self.seen[what] += 1
        print(what)

    def opens_for(self, holdings):
        moment, account, has_password = Snapshot(self.stack), self.account, self.has_password
        someone = Person(self, "someone", account, holdings + Holdings())
        try:
            return someone.enter(someone.new_device())
        finally:
            moment.restore()
            moment.close()
            self.account, self.has_password = account, has_password

    def check_rule_1(self):
        """The service cannot tell whose a way in is, so it is one of either's."""
        had, self.has_way_in = self.has_way_in, self.opens_for(self.owner.has + self.intruder.has)
        assert self.has_way_in or not had, "the last way in has gone"

    def act(self, person, device, one=None):
        one = one or self.random.choices(list(MOVES), list(MOVES.values()))[0]
        answer = one(person, device)
        self.log(f"{person.name} {one.__name__} {answer.data.get('reason', answer.rc)}")
        if answer.rc == 0:
            self.check_rule_1()

    def owner_acts(self):
        if device := self.owner.get_in():
            self.act(self.owner, device)

    def intruder_acts(self):
        intruder, chance = self.intruder, self.random.random()
        device = intruder.devices[-1] if intruder.devices else None
        if not (device and device.session and device.me().rc == 0) or chance < 0.3:
            ways = self.random.sample(WAYS, len(WAYS)) if self.random.random() < 0.4 else WAYS
            # Enough new devices push the others out.
            for _ in range(MOST_DEVICES if chance < 0.05 else 1):
                device = intruder.new_device(alg=self.random.choice(["Ed25519"] * 3 + [None]))
                got_in = intruder.enter(device, ways)
                self.log(f"intruder enters {'bound' if device.key else 'Bearer'} {got_in}")
        if device.session:
            self.act(intruder, device)

    def step(self):
        chance = self.random.random()
        if chance < 0.03:
            self.log("a month passes")
            self.stack.services.clock.advance(YOUNG_SECONDS)
        elif chance < 0.06:
            self.log("the app requires a factor")
            self.set_factor("required")
            self.has_way_in = self.opens_for(self.owner.has + self.intruder.has)
        elif chance < 0.3:
            self.owner_acts()
        else:
            self.intruder_acts()
        if self.owner.knows_password:  # It leaks again.
            vars(self.intruder.account).update(vars(self.account))

    def recover(self):
        self.log("the operator recovers the account")
        operator, owner = Operator(self.stack), self.owner
        account = finding.by_user_id(operator, "notes", self.user_id)
        inviting.recover(operator, account, owner.has.mailboxes[0], None)
        for one in (self, owner, self.intruder):
            one.account.name = account.user.account or owner.has.mailboxes[0]
        owner.reset(owner.devices[0], invitation(self.stack)["ticket"]).ok()

    def put_the_intruder_out(self):
        """In any order, while the intruder goes on for a time."""
        owner, moves_left = self.owner, 4
        for _ in range(40):
            if not (device := owner.get_in()):
                self.recover()
                continue
            if not (chores := list(owner.chores(device))):
                return
            answer = self.random.choice(chores)()
            self.log(f"owner tidies {answer.data.get('reason', answer.rc)}")
            if answer.rc == 40008:  # The intruder's is the last factor.
                owner.add_passkey(device)
            elif answer.data.get("reason") == "lastWayIn":
                self.random.choice([owner.lock, owner.add_link])(device)
            self.check_rule_1()
            while moves_left and self.random.random() < 0.5:
                moves_left -= 1
                self.intruder_acts()
        pytest.fail("The owner's work has no end.")


@pytest.fixture
def provider(clock):
    with MockProvider(clock) as mock:
        yield mock


@pytest.mark.parametrize("seed", range(LIVES))
def test_the_owner_stays_in_and_can_put_the_intruder_out(
    make_stack, provider, monkeypatch, record_property, seed
):
    for name, value in (NO_LIMITS | {"login.devices.MAX_DEVICES": MOST_DEVICES}).items():
        monkeypatch.setattr(f"saltgate_auth.{name}", value)
    stack = make_stack(CodeResendSeconds=0, AddressLimit=10_000)
    factor = "required" if seed % 4 >= 2 else "optional"
    life = Life(stack, provider, seed, factor, has_password=seed % 2 == 0)
    for _ in range(2):
        life.owner_acts()
    for _ in range(STEPS):
        life.step()
    life.put_the_intruder_out()
    record_property("moves", dict(life.seen))
    assert life.opens_for(life.owner.has) or not life.has_way_in
    assert list(life.intruder.still_working()) == []
    if device := life.owner.get_in():
        life.act(life.owner, device, Person.remove_all_links)
