"""The providers that open the account."""

from collections.abc import Iterable

from ..answers import Confirmation, ProviderAnswer, provider_field
from ..readers import lost_reply, read_link, read_recovery_change
from ..results import Link, RecoveryCodeChange
from .base import ClientBase, kept


class LinkCalls(ClientBase):
    def links(self) -> list[Link]:
        """Return the account's links to providers."""
        return [read_link(item) for item in self._send("GET links").objects("links")]

    def add_link(self, password: str | Confirmation, answer: ProviderAnswer) -> Link:
        """Let a provider open the account, and return the link.

        Args:
            password: The current password.
            answer: What the provider's SDK gave for a `provider_nonce` of the purpose "link".

        Raises:
            AccountExists: Another account has this link.
            WrongCode: The answer is wrong, expired, used or another session's.
        """
        _, prove = self._confirmed(password)
        before = {link.link_id for link in self.links()}
        return self._retries.write_once(
            lambda: read_link(prove("addLink", {"provider": provider_field(answer)})),
            lambda: next((link for link in self.links() if link.link_id not in before), None),
        )

    def remove_link(
        self, password: str | Confirmation, link_id: str, *, keep: Iterable[str] = ()
    ) -> RecoveryCodeChange:
        """Remove a link, end the other sessions that it made, and return what else changed.

        Args:
            password: The current password.
            link_id: A link from `links()`.
            keep: Ids from `dry_run`, of what the change is to spare.

        Raises:
            NotPossible: The account has no such link, or it is the last way in.
        """
        profile, prove = self._confirmed(password)
        body = {"linkId": link_id, **kept(keep)}
        change = self._retries.write_once(
            lambda: read_recovery_change(prove("removeLink", body)),
            lambda: None if any(one.link_id == link_id for one in self.links()) else lost_reply(),
        )
        return self._settled(change, profile)
