"""What the service holds on the user: profile, terms and history."""

from collections.abc import Iterator, Mapping
from typing import Any

from ..pages import pages
from ..readers import read_history
from ..results import HistoryEntry
from .base import ClientBase


class ProfileCalls(ClientBase):
    def profile(self) -> dict[str, Any]:
        """Return the profile's values by field, such as "name" and "givenName"."""
        return self._send("GET profile").get("profile", dict)

    def update_profile(self, values: Mapping[str, Any]) -> dict[str, Any]:
        """Merge values into the profile, and return all of it. None removes a field.

        Raises:
            BadRequest: A field is unknown, has a bad value, or is one that the app requires.
        """
        return self._send("profile", {"profile": dict(values)}).get("profile", dict)

    def accept_terms(self, version: str) -> None:
        """Record that the user accepts the terms, which clears `me().needs_terms`.

        Args:
            version: The `terms_version` of the terms that the user was shown.

        Raises:
            NotAllowed: The app has another version now.
            NotPossible: The app has no terms to accept.
        """
        self._send("acceptTerms", {"acceptTerms": version})

    def my_data(self) -> dict[str, Any]:
        """Return all that the service holds on the user, but no secret, to save as JSON."""
        return self._send("GET myData").whole()

    def history(self) -> Iterator[HistoryEntry]:
        """Go through the account's last 90 days, newest first. Pages are fetched as needed."""
        return read_history(pages(lambda cursor: self._send("GET history", {"cursor": cursor})))
