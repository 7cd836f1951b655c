"""One request on its way through a flow: its proofs, its writes, and what follows them."""

from collections.abc import Callable
from contextlib import suppress
from typing import Any, TypeVar

import msgspec

from .audit import Audit
from .clock import Deadline
from .constants import DAY, PROOF_WINDOW, REQUEST_SECONDS
from .crypto import dpop
from .crypto.encoding import digest
from .delivery import languages
from .errors import BadProof, Outage, Paused, Refusal, Replayed, WrongTime
from .fields import Fields
from .schemes.base import Credential, Occasion, PasswordProof
from .schemes.choice import SCHEMES
from .services import Services
from .settings.apps import App
from .settings_cache import Apps
from .store.items import Key, Record
from .store.tokens import Session
from .store.transaction import Transaction, transact
from .store.transient import proof_key
from .store.users import User

T = TypeVar("T")

# Containers' clocks differ a little, so a used proof is remembered past its window.
_CLOCK_SLACK = 30
# A device whose clock is further ahead than this cannot get through TLS.
_LONGEST_MEMORY = 366 * DAY


class Request(msgspec.Struct, frozen=True):
    method: str
    url: str
    address: str
    authorization: str
    dpop: str | None
    # The service's own, with no slash at the end.
    public_url: str
    accept_language: str | None = None


class Subject(msgspec.Struct, frozen=True):
    """The account that a request concerns, or where it would be."""

    account_key: str
    user: User | None
    session: Session | None


class Memory:
    """What a request keeps from one run of its flow to the next."""

    def __init__(self) -> None:
        self.answers: dict[str, Any] = {}
        # Proofs that its own earlier transaction used up, which are no replays.
        self.spent: set[Key[Any]] = set()
        # And the tallies that it has added to.
        self.tallied: set[Key[Any]] = set()


class _Question(Exception):
    def __init__(self, name: str, ask: Callable[[], object]) -> None:
        self.name, self.ask = name, ask


class DryRun(Exception):
    """Ends a flow with this reply. Only what a refusal would write lands."""

    def __init__(self, reply: Any) -> None:
        self.reply = reply


class Call:
    def __init__(
        self,
        services: Services,
        request: Request,
        audit: Audit,
        deadline: Deadline,
        tx: Transaction,
        apps: Apps,
        memory: Memory,
    ) -> None:
        self.memory = memory
        self.apps = apps
        # All of the request's fields. The app's scheme reads its own from them.
        self.fields: Fields = {}
        self.is_dry_run = False
        self.services = services
        self.parameters = services.parameters
        self.keys = services.keys
        self.request = request
        self.audit = audit
        self.deadline = deadline
        self.tx = tx
        self.now = tx.now
        # Steps for after the writes have landed.
        self.afterwards: list[Callable[[], None]] = []
        self.subject: Subject | None = None
        self.new_session: Session | None = None
        self.told: set[str] = set()
        self.device: dpop.DeviceProof | None = None
        self._device_key: Key[Record] | None = None
        self._device_fault: BadProof | None = None
        if request.dpop is not None:
            self._read_device_proof(request.dpop)

    @property
    def device_id(self) -> str | None:
        return self.device.device_id if self.device else None

    @property
    def has_password_proof(self) -> bool:
        return "proof" in self.fields or "password" in self.fields

    @property
    def device_is_replayed(self) -> bool:
        """Whoever repeats a recorded header is a stranger, whichever device first made it."""
        return self._device_key in self.tx.replayed

    def choose_app(self, bundle_id: str | None) -> tuple[str, App]:
        chosen = self.apps.choose(bundle_id)
        self.audit.bundle_id = chosen[0]
        return chosen

    def concerns(self, account_key: str, user: User | None, session: Session | None = None) -> None:
        """For the audit log and the account's history."""
        self.subject = Subject(account_key, user, session)
        if user:
            self.audit.user_id = user.user_id

    def language(self, app: App, named: str | None) -> str | None:
        """The app's language that this request asks for, by a field or by its header."""
        return languages.choose(app, named, self.request.accept_language)

    def spend_offered_proof(self) -> None:
        for scheme in SCHEMES.values():
            with suppress(Refusal):
                proof = scheme.read_proof(self.fields, self.parameters)
                if not proof.repeatable:
                    self.spend(proof)

    def check_proofs(
        self, password: PasswordProof | None = None, new_credential: Credential | None = None
    ) -> None:
        """Their form, then their time. Every flow calls this once it has read its fields."""
        if self._device_fault:
            raise self._device_fault
        if password:
            password.check_occasion(Occasion(self.request.url, self.device_id, new_credential))
        for proof in (self.device, password):
            issued_at = proof.issued_at if proof else None
            if issued_at is not None and abs(int(issued_at) - int(self.now)) > PROOF_WINDOW:
                raise WrongTime(serverTime=int(self.now))

    def spend(self, password: PasswordProof) -> None:
        # A proof that hides its time may come from a clock that is a whole time zone ahead.
        issued_at = self.now + DAY if password.issued_at is None else password.issued_at
        self._spend(proof_key(self.keys.digest("proof", password.id)), issued_at)

    def spend_until(self, keyed_digest: str, expires: float) -> None:
        """Use up anything else that works once."""
        self._use_up(proof_key(keyed_digest), expires + _CLOCK_SLACK)

    def outside(self, name: str, ask: Callable[[], T]) -> T:
        """Make a slow or outside call once, however often the flow runs.

        What a refusal would write lands first, so a replay never gets this far. Then `ask` is
        called, and the flow runs again from the top with its answer. If it raises, the request
        ends. `name` must hold all that the answer depends on.
        """
        if name not in self.memory.answers:
            raise _Question(name, ask)
        answer: T = self.memory.answers[name]
        return answer

    def refuse_replay(self) -> None:
        if self.tx.replayed:
            raise Replayed

    def afterwards_try(self, step: Callable[[], object], metric: str = "Outages") -> None:
        """For a step whose failure must not make a finished change look undone."""

        def guarded() -> None:
            try:
                step()
            except Outage as outage:
                self.audit.failure(metric, outage.cause)

        self.afterwards.append(guarded)

    def _read_device_proof(self, header: str) -> None:
        # Spent before anything else is looked at, so that no refusal leaves it usable.
        try:
            self.device = dpop.read(header, self.request.method, self.request.url)
        except BadProof as fault:
            self._device_fault = fault
        else:
            self._device_key = proof_key(digest(f"{self.device.device_id}.{self.device.jti}"))
            self._spend(self._device_key, self.device.issued_at)

    def _spend(self, key: Key[Record], issued_at: float) -> None:
        # One from a fast clock is refused now, but would be in time later: spend it too.
        until = min(issued_at + PROOF_WINDOW + _CLOCK_SLACK, self.now + _LONGEST_MEMORY)
        if until > self.now:
            self._use_up(key, until)

    def _use_up(self, key: Key[Record], until: float) -> None:
        if key not in self.memory.spent:
            self.tx.spend(key, until)


def run(services: Services, request: Request, audit: Audit, flow: Callable[[Call], T]) -> T:
    deadline, memory = Deadline(services.clock, REQUEST_SECONDS), Memory()

    def attempt(tx: Transaction) -> tuple[Call, T | _Question | Paused]:
        apps = services.app_settings.assume(tx, deadline)
        call = Call(services, request, audit, deadline, tx, apps, memory)
        result: T | _Question | Paused
        try:
            result = flow(call)
        except _Question as question:
            tx.drop_changes()
            result = question
        except Paused as paused:
            result = paused
        except DryRun as dry_run:
            result = dry_run.reply
        except Refusal:
            services.app_settings.confirm(tx, apps, deadline)
            raise
        if call.is_dry_run:  # It had no proof, so whatever the flow did must not count.
            tx.drop_changes()
            call.afterwards.clear()
        services.app_settings.confirm(tx, apps, deadline)
        call.refuse_replay()
        return call, result

    call, result = transact(services.tables, attempt, deadline)
    while isinstance(result, _Question):
        memory.spent |= call.tx.spent
        memory.tallied |= call.tx.tallied
        memory.answers[result.name] = result.ask()
        call, result = transact(services.tables, attempt, deadline)
    if isinstance(result, Paused):
        raise result
    for step in call.afterwards:
        step()
    return result
