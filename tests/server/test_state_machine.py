"""Random lives of two accounts on three devices, against a model of what should still work."""

import secrets
from dataclasses import dataclass, field

import pytest
from hypothesis import settings
from hypothesis import strategies as st
from hypothesis.stateful import (
    RuleBasedStateMachine,
    initialize,
    invariant,
    precondition,
    rule,
    run_state_machine_as_test,
)

from tests.support.authenticator import (
    Passkey,
    add_passkey,
    factors,
    passkey_login,
    remove,
    set_totp,
    verify_totp,
)
from tests.support.wire import Account, Device, Key

TOKEN, GRACE, CODE, IDLE, LONGEST = 600, 60, 300, 2000, 3000
PARAMETERS = {
    "TokenSeconds": TOKEN,
    "SessionIdleSeconds": IDLE,
    "SessionMaxSeconds": LONGEST,
    "CodeResendSeconds": 0,
    "AddressLimit": 10_000,
}
LIMITS = ["codes.sent_codes.WRONG_CODES", "codes.mailing.SENT_CODES", "flows.sending.SENT_CODES"]
KEYS = [None, Key(), Key("ES256")]

picks = st.integers(0, 99)
purposes = st.sampled_from(["device", "reset"])


@dataclass(eq=False)
class User:
    """One life of an account. A name that is registered again is another User."""

    account: Account
    exists: bool = True
    contact: bool = False
    locked: bool = False
    trusted: set = field(default_factory=set)
    # The devices that have logged in since the password last changed.
    current: set = field(default_factory=set)
    recovery: list = field(default_factory=list)
    recovery_made_by: str | None = None
    totp: object = None
    # Each passkey that works, with the device that added it.
    passkeys: dict = field(default_factory=dict)


@dataclass(eq=False)
class Session:
    user: User
    device: Device
    pairs: list
    created: int
    refreshed: int
    made_by: object = None
    revoked: bool = False
    last_checked: tuple = ()


@dataclass(eq=False)
class OneTime:
    """A code, a recovery code or a ticket."""

    user: User
    purpose: str | None
    text: str
    expires: float
    device: Device | None = None
    # What earned a ticket, unless a sent code did.
    recovery_code: "OneTime | None" = None
    totp: object = None
    void: bool = False


class Lives(RuleBasedStateMachine):
    def __init__(self, stack):
        super().__init__()
        self.stack, self.clock = stack, stack.services.clock
        self.users, self.sessions, self.codes, self.tickets = [], [], [], []
        self.contacts_set, self.factors = 0, []

    def device(self, user, pick):
        device = Device(self.stack, user.account, alg=None)
        device.key = KEYS[pick % len(KEYS)]
        device.id = device.key and device.key.thumbprint
        return device

    def verdict(self, session, pair=-1):
        """The rc that one of a session's tokens should get."""
        now = self.clock.now()
        if session.revoked or now >= min(session.refreshed + IDLE, session.created + LONGEST):
            return 40003
        is_newest = session.pairs[pair] is session.pairs[-1]
        return 0 if is_newest and now < session.refreshed + TOKEN else 40004

    def alive(self):
        return [session for session in self.sessions if self.verdict(session) != 40003]

    def usable(self):
        return [session for session in self.sessions if self.verdict(session) == 0]

    def stands(self, one):
        spent = one.recovery_code and one.recovery_code.void
        return not (one.void or spent) and self.clock.now() < one.expires

    def spend(self, ticket):
        ticket.void = True
        if ticket.recovery_code:
            ticket.recovery_code.void = True

    def revoke(self, user, keep=lambda session: False):
        for session in self.sessions:
            session.revoked |= session.user is user and not keep(session)

    def void_codes_and_tickets(self, user):
        for one in self.codes + self.tickets:
            one.void |= one.user is user and one.purpose is not None

    def replace_recovery(self, user, texts=(), device=None):
        user.recovery_made_by = device and device.id
        for one in user.recovery:
            one.void = True
        user.recovery = [OneTime(user, None, text, float("inf")) for text in texts]
        self.codes += user.recovery[:2]

    def sweep(self, user, device, data, codes_too=False, keep_codes=False):
        """What no known device made goes. Codes are replaced where the account needs some."""
        gone = {key.factor_id for key, by in user.passkeys.items() if by not in user.trusted}
        user.passkeys = {key: by for key, by in user.passkeys.items() if by in user.trusted}
        has_codes = any(not one.void for one in user.recovery) and not keep_codes
        voided = has_codes and bool(codes_too or user.recovery_made_by not in user.trusted)
        needed = bool(user.totp or user.passkeys or not user.contact)
        named = {
            one["id"] if one["type"] == "passkey" else "codes" for one in data.get("removes", ())
        }
        assert named == gone | ({"codes"} if voided else set())
        assert ("recoveryCodes" in data) == (voided and needed)
        if voided:
            self.replace_recovery(user, data.get("recoveryCodes", ()), device)

    def end_what_lost_factors_made(self, caller):
        user = caller.user
        for session in self.sessions:
            if session.user is user and session.made_by not in (None, user.totp, *user.passkeys):
                session.made_by = None
                session.revoked |= session is not caller

    def lock(self, session, recovery_codes):
        user, device = session.user, session.device
        user.locked, user.trusted = True, {device.id}
        self.void_codes_and_tickets(user)
        self.replace_recovery(user, recovery_codes, device)
        self.revoke(user, lambda other: other is session)
        self.end_what_lost_factors_made(session)

    def start_session(self, user, device, made_by=None):
        now = device.now()
        self.sessions.append(Session(user, device, [device.session], now, now, made_by))
        user.current.add(device.id)
        user.trusted |= {device.id} - {None}

    def register(self, account):
        Device(self.stack, account).register().ok()
        self.users.append(User(account))
        self.enter(self.users[-1], self.device(self.users[-1], 1))
        return self.users[-1]

    def enter(self, user, device, ticket=None):
        if ticket:
            good = self.stands(ticket) and ticket.purpose == "device"
            expected = 0 if good and ticket.device.id == device.id else 40005
        else:
            expected = 40002 if user.locked and device.id not in user.trusted else 0
        assert device.login(ticket=ticket and ticket.text).rc == expected
        if expected == 0:
            self.start_session(user, device, ticket and ticket.totp)
            if ticket:
                self.spend(ticket)

    @initialize()
    def two_namesakes(self):
        # All runs share one stack, so each takes a name of its own.
        name = secrets.token_hex(8)
        for app in ("demo", "demo-hmac"):
            self.register(Account(name, app))
        self.set_contact(0)

    @rule(user=picks, device=picks)
    def log_in(self, user, device):
        user = pick([user for user in self.users if user.exists], user)
        self.enter(user, self.device(user, device))

    @rule(seconds=st.sampled_from([1, GRACE, CODE, TOKEN, IDLE - 1]))
    def time_passes(self, seconds):
        self.clock.advance(seconds)

    @precondition(alive)
    @rule(session=picks, ages=st.lists(st.sampled_from([0, 0, 1, 2]), min_size=1, max_size=3))
    def refresh(self, session, ages):
        session = pick(self.alive(), session)
        for age in ages:
            self.refresh_with_the_token_of(session, age)

    def refresh_with_the_token_of(self, session, age):
        age, device = min(age, len(session.pairs) - 1), session.device
        answer = device.refresh(session.pairs[-1 - age]["refreshToken"])
        in_grace = age == 1 and (device.key or device.now() < session.refreshed + GRACE)
        if self.verdict(session) == 40003 or (age and not in_grace):
            assert answer.rc == 40003
            session.revoked = True
        elif age:
            assert answer.ok() == session.pairs[-1]
        else:
            session.pairs.append(answer.ok())
            session.refreshed = device.now()

    @precondition(usable)
    @rule(session=picks, other=st.none() | picks)
    def log_out(self, session, other):
        session = pick(self.usable(), session)
        if other is None:
            session.device.with_token("logout", {"all": True}).ok()
            return self.revoke(session.user)
        other = pick(self.sessions, other)
        mine = other.user is session.user and self.verdict(other) != 40003
        answer = session.device.with_token("logout", {"sessionId": other.pairs[0]["sessionId"]})
        assert answer.rc == (0 if mine else 40006)
        other.revoked |= mine
        return None

    @precondition(usable)
    @rule(session=picks, keep=st.booleans())
    def change_password(self, session, keep):
        session = pick(self.usable(), session)
        user, device = session.user, session.device
        data = device.change_password(f"{user.account.password}!", keepSessions=keep).ok()
        if not keep:
            self.sweep(user, device, data, user.contact and user.recovery_made_by != device.id)
        user.current = {device.id}
        self.end_what_lost_factors_made(session)
        self.revoke(session.user, lambda other: keep or other is session)
        self.void_codes_and_tickets(session.user)

    # Hypothesis favours the plainest rules, so these two are rationed.

    @precondition(lambda self: self.usable() and len(self.users) < len(self.sessions) / 2)
    @rule(session=picks)
    def delete_and_register_again(self, session):
        session = pick(self.usable(), session)
        session.device.with_password("deleteAccount").ok()
        user = session.user
        user.exists, user.totp, user.passkeys = False, None, {}
        self.revoke(user)
        self.void_codes_and_tickets(user)
        self.replace_recovery(user)
        self.register(user.account)

    @precondition(lambda self: self.usable() and self.contacts_set < len(self.sessions))
    @rule(session=picks)
    def set_contact(self, session):
        self.contacts_set += 1
        session = pick(self.usable(), session)
        session.device.set_contact(f"{session.pairs[0]['userId']}@example.com").ok()
        session.user.contact = True
        self.void_codes_and_tickets(session.user)

    @precondition(usable)
    @rule(session=picks, enabled=st.sampled_from([True, True, False]))
    def set_lock(self, session, enabled):
        session = pick(self.usable(), session)
        user, device = session.user, session.device
        answer = device.with_password("setDeviceLock", enabled=enabled)
        assert answer.rc == (40006 if enabled and not device.key else 0)
        if answer.rc == 0 and enabled:
            self.lock(session, answer.data["recoveryCodes"])
        elif answer.rc == 0 and user.locked:
            user.locked, user.totp = False, None
            self.void_codes_and_tickets(user)
            self.replace_recovery(user)
            self.end_what_lost_factors_made(session)

    @precondition(usable)
    @rule(session=picks, key=st.sampled_from(KEYS[1:]))
    def remove_device(self, session, key):
        session = pick(self.usable(), session)
        user, gone = session.user, key.thumbprint
        possible = gone in user.trusted and not (user.locked and len(user.trusted) == 1)
        answer = session.device.with_password("removeDevice", deviceId=gone)
        assert answer.rc == (0 if possible else 40006)
        if possible:
            user.trusted.remove(gone)
            self.sweep(user, session.device, answer.data)
            self.end_what_lost_factors_made(session)
            self.revoke(user, lambda other: other.device.id != gone)
            self.void_codes_and_tickets(user)

    @rule(user=picks, purpose=purposes, verify_on=picks, steps=st.sampled_from([3, 2, 1]))
    def ask_for_a_code_and_maybe_go_on(self, user, purpose, verify_on, steps):
        user = pick([user for user in self.users if user.exists], user)
        device, sent = self.device(user, 0), len(self.stack.outbox)
        device.ask_code(purpose).ok()
        sends = user.contact and not (user.totp and purpose == "device")
        assert len(self.stack.outbox) == sent + sends
        if sends:
            for code in self.codes:
                code.void |= code.user is user and code.purpose == purpose
            self.codes.append(OneTime(user, purpose, device.last_code(), device.now() + CODE))
            if steps > 1:
                self.verify_a_code(0, verify_on + 1, purpose)
            if steps > 2 and self.tickets:
                self.use_a_ticket(0, None, False)

    @precondition(lambda self: self.codes)
    @rule(code=picks, device=picks, purpose=purposes)
    def verify_a_code(self, code, device, purpose):
        code = pick(self.codes, code)
        user = self.successor(code.user)
        device = self.device(user, device)
        answer = device.verify(purpose, code.text)
        if not device.key and (purpose == "device" or user.locked):
            assert answer.rc == 40006
        elif self.stands(code) and code.purpose in (None, purpose):
            code.void, text = code.purpose is not None, answer.ok()["ticket"]
            expires, on_paper = device.now() + CODE, None if code.purpose else code
            self.tickets.append(OneTime(user, purpose, text, expires, device, on_paper))
        else:
            assert answer.rc == 40005

    @precondition(lambda self: self.tickets)
    @rule(ticket=picks, stranger=st.none() | picks, misused=st.sampled_from([False, False, True]))
    def use_a_ticket(self, ticket, stranger, misused):
        ticket = pick(self.tickets, ticket)
        user = self.successor(ticket.user)
        own = KEYS.index(ticket.device.key)
        device = self.device(user, own if stranger is None else stranger)
        if (ticket.purpose == "device") != misused:
            return self.enter(user, device, ticket)
        good = self.stands(ticket) and not misused and ticket.device.id in (None, device.id)
        known = user.trusted & user.current & {device.id}
        mailbox_alone = user.totp and not (ticket.recovery_code or known)
        answer = device.reset_password("reset password", ticket.text)
        assert answer.rc == (40005 if not good else 40002 if mailbox_alone else 0)
        if answer.rc == 0:
            self.spend(ticket)
            user.trusted = known
            self.sweep(user, device, answer.data, True, keep_codes=bool(ticket.recovery_code))
            user.trusted, user.current = {device.id} - {None}, {device.id}
            user.recovery_made_by = device.id
            self.revoke(user)
            self.void_codes_and_tickets(user)
        return None

    def bound(self):
        return [session for session in self.usable() if session.device.key]

    @precondition(bound)
    @rule(session=picks, totp=st.booleans())
    def add_a_factor(self, session, totp):
        session = pick(self.bound(), session)
        user, device = session.user, session.device
        factor = set_totp(device) if totp else add_passkey(device)
        self.factors.append((user, factor))
        if totp:
            user.totp = factor
            self.lock(session, factor.recovery_codes)
        else:
            user.passkeys[factor] = device.id

    @precondition(lambda self: self.factors)
    @rule(factor=picks, device=picks)
    def use_a_factor(self, factor, device):
        owner, factor = pick(self.factors, factor)
        user = self.successor(owner)
        device = self.device(user, device + 1)
        if isinstance(factor, Passkey):
            shut_out = user.locked and not device.key
            expected = 30001 if factor not in user.passkeys else 40002 if shut_out else 0
            assert passkey_login(device, factor).rc == expected
            if expected == 0:
                self.start_session(user, device, factor)
            return
        answer = verify_totp(device, factor.next_code())
        assert answer.rc == (40006 if not device.key else 0 if factor is user.totp else 40005)
        if answer.rc == 0:
            expires = device.now() + CODE
            text = answer.data["ticket"]
            self.tickets.append(OneTime(user, "device", text, expires, device, totp=factor))

    @precondition(lambda self: self.factors and self.usable())
    @rule(session=picks, factor=picks)
    def remove_a_factor(self, session, factor):
        session, (_, factor) = pick(self.usable(), session), pick(self.factors, factor)
        user = session.user
        has_it = factor is user.totp or factor in user.passkeys
        answer = remove(session.device, factor.factor_id)
        assert answer.rc == (0 if has_it else 40006)
        if has_it:
            user.totp = None if factor is user.totp else user.totp
            user.passkeys.pop(factor, None)
            self.sweep(user, session.device, answer.data)
            self.end_what_lost_factors_made(session)
            self.void_codes_and_tickets(user)

    def successor(self, user):
        return [one for one in self.users if one.account is user.account][-1]

    def check(self, session, pair=-1):
        answer = session.device.call("me", token=session.pairs[pair]["token"])
        assert answer.rc == self.verdict(session, pair)
        if answer.rc == 40003:
            assert session.device.refresh(session.pairs[pair]["refreshToken"]).rc == 40003
        if answer.rc == 0:
            left = sum(not code.void for code in session.user.recovery)
            assert answer.data["userId"] == session.pairs[0]["userId"]
            assert answer.data["deviceLock"] == session.user.locked
            assert answer.data["recoveryCodesLeft"] == left

    @invariant()
    def each_token_is_checked_whenever_its_verdict_changes(self):
        for session in self.sessions:
            state = self.verdict(session), len(session.pairs)
            if state != session.last_checked:
                session.last_checked = state
                self.check(session)

    def teardown(self):
        """Every token ever issued, once more."""
        for session in self.sessions:
            for pair in range(len(session.pairs)):
                self.check(session, pair)
        for session in self.usable():
            held = [*session.user.passkeys, *filter(None, [session.user.totp])]
            listed = {one["factorId"] for one in factors(session.device)}
            assert listed == {factor.factor_id for factor in held}


class LivesWithFactors(Lives):
    """Chance seldom gets as far as using a factor, so these start with both kinds."""

    # Rules that would soon leave no session, or no factor.
    time_passes = refresh = log_out = delete_and_register_again = set_contact = None

    @initialize(account=picks)
    def two_namesakes(self, account):
        user = self.register(Account(secrets.token_hex(8), pick(["demo", "demo-hmac"], account)))
        Lives.set_contact(self, 0)
        self.enter(user, self.device(user, 2))
        self.add_a_factor(0, totp=False)
        self.add_a_factor(1, totp=True)
        self.use_a_factor(0, 1)
        self.use_a_ticket(0, None, False)

    def teardown(self):
        """Every factor ever added, once more."""
        for factor in range(len(self.factors)):
            self.use_a_factor(factor, factor % 2)
        super().teardown()


def pick(things, number):
    """Small numbers, which hypothesis favours, give the newest."""
    return things[-1 - number % len(things)]


@pytest.mark.parametrize(("model", "steps"), [(Lives, 40), (LivesWithFactors, 12)])
def test_the_service_agrees_with_the_model(
    make_stack, monkeypatch, dynamodb_endpoint, model, steps
):
    # The limits on codes have tests of their own, and would only cut these lives short.
    for limit in LIMITS:
        monkeypatch.setattr(f"saltgate_auth.{limit}", ((10_000, 1),))
    stack = make_stack(**PARAMETERS)
    lives = settings(max_examples=15 if dynamodb_endpoint else 6, stateful_step_count=steps)
    run_state_machine_as_test(lambda: model(stack), settings=lives)
