"""An app's accounts, a page at a time: all of them, the invited ones, or those that match."""

import re
from contextlib import suppress
from dataclasses import dataclass
from functools import partial

from .. import spelling
from ..clock import Deadline
from ..delivery import contacts
from ..errors import BadRequest, Outage
from ..operator import finding
from ..operator.actor import Account
from ..profiles import records
from ..profiles.fields import Profile
from ..store import directory
from ..store.transaction import Transaction
from ..store.users import user_key
from . import views
from .access import Manager
from .views import UserSummary

# No further stretch of the directory is begun after this.
PAGE_SECONDS = 0.8
# From each shard, when most entries will be passed over.
STRETCH_ENTRIES = 500
_READ_ACCOUNTS = 50  # each with its profile, which makes the 100 of a BatchGetItem
# A position that counts whole matches. Past the last of them, the parts begin.
_WHOLE = "#"

Page = tuple[list[UserSummary], str | None]


@dataclass
class Search:
    manager: Manager
    text: str
    invited: bool
    limit: int

    def page(self, position: str | None) -> Page:
        whole = self._whole_matches() if self.text else []
        if position is None or position.startswith(_WHOLE):
            first, position = int((position or "0").removeprefix(_WHOLE)), None
            if some := whole[first : first + self.limit]:
                return some, f"{_WHOLE}{first + len(some)}"
        return self._walk(position, {one.user_id for one in whole})

    def _whole_matches(self) -> list[UserSummary]:
        manager, app = self.manager, self.manager.bundle_id
        found = [finding.by_user_id(manager, app, self.text)]
        with suppress(BadRequest):
            found.append(finding.by_name(manager, app, self.text))
        with suppress(BadRequest):
            found += finding.by_contact(manager, [app], contacts.normalize(self.text))
        unique = list({one.account_key: one for one in found if one}.values())

        def read(tx: Transaction) -> list[UserSummary | None]:
            tx.load(*(records.profile_key(one.account_key) for one in unique))
            return [
                self._shown(one, records.profile(tx, one.account_key, one.user)) for one in unique
            ]

        return list(filter(None, manager.transact(read)))

    def _walk(self, below: str | None, shown: set[str]) -> Page:
        manager, found = self.manager, list[UserSummary]()
        tables, app = manager.services.tables, manager.bundle_id
        time_is_up = Deadline(tables.clock, PAGE_SECONDS).passed
        most = STRETCH_ENTRIES if self.text or self.invited else self.limit
        while True:
            stretch = directory.stretch(tables, app, below, most, manager.deadline())
            hints = [one for one in self._likely(stretch) if one[1].owner_id not in shown]
            while hints:
                room = min(self.limit - len(found), _READ_ACCOUNTS)
                some, hints = hints[:room], hints[room:]
                found += manager.transact(partial(self._confirmed, dict(some)))
                if hints and (len(found) == self.limit or time_is_up()):
                    return found, some[-1][0]
            below = stretch.rest
            if below is None or len(found) == self.limit or time_is_up():
                return found, below

    def _likely(self, stretch: directory.Stretch) -> list[tuple[str, directory.Entry]]:
        hints = [one for one in stretch.entries.items() if one[1].no_password or not self.invited]
        if not self.text:
            return hints
        manager, find = self.manager, self._pattern().search
        names = directory.profile_texts(
            manager.services.tables, manager.bundle_id, stretch, manager.deadline()
        )
        return [(at, one) for at, one in hints if find(one.text) or find(names.get(at, ""))]

    def _confirmed(self, hints: dict[str, directory.Entry], tx: Transaction) -> list[UserSummary]:
        keys = [one.account_key for one in hints.values()]
        tx.load(*map(user_key, keys), *map(records.profile_key, keys))
        found, find = [], self._pattern().search
        for position, account_key in zip(hints, keys, strict=True):
            try:
                user = tx.get(user_key(account_key))
                if user is None or directory.key_of(tx.keys, user).sk != position:
                    continue
                profile = records.profile(tx, account_key, user)
            except Outage as outage:  # One damaged account must not hide the others.
                self.manager.call.audit.failure("Outages", f"{outage.cause} in {account_key}")
                continue
            if find(directory.account_text(user)) or find(directory.profile_text(profile)):
                found.append(self._shown(Account(account_key, user), profile))
        return list(filter(None, found))

    def _shown(self, account: Account, profile: Profile) -> UserSummary | None:
        summary = views.summary(self.manager.app(self.manager.bundle_id), account.user, profile)
        return summary if summary.invited or not self.invited else None

    def _pattern(self) -> re.Pattern[str]:
        wanted = [spelling.fold(self.text)]
        if re.fullmatch(r"[ ()+-]*\d[\d ()+-]*", wanted[0]):  # A number is stored without these.
            wanted.append(re.sub(r"[ ()-]", "", wanted[0]))
        return re.compile("|".join(map(re.escape, wanted)))
