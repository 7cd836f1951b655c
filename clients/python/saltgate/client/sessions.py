"""Refreshing, listing and ending sessions."""

from ..errors import BadRequest, NotLoggedIn, NotPossible, ProtocolError, Unavailable
from ..readers import read_session
from ..results import Sessions
from .base import ClientBase

# An outage, a network's own login page, or a wrong proxy variable.
_NOT_REACHED = (Unavailable, ProtocolError, BadRequest)


class SessionCalls(ClientBase):
    def refresh(self) -> None:
        """Replace the tokens now, the JWT too. The other methods do this when they need to.

        Raises:
            NotLoggedIn: There is no session, or it is over.
        """
        pair = self._tokens.stored()
        self._retries.repeat(lambda: self._tokens.renew(pair))
        self._jwts.drop()

    def sessions(self) -> Sessions:
        """Return the account's newest 100 sessions, newest first, and this device's.

        Raises:
            NotLoggedIn: There is no session, or it is over.
        """
        data = self._send("GET sessions")
        found = Sessions(map(read_session, data.objects("sessions")))
        found.more = data.flag("more")
        return found

    def logout(self, session_id: str | None = None, *, everywhere: bool = False) -> None:
        """End this session, another of the account's, or all of them.

        Unless another session is named, this device is logged out even with no network.

        Args:
            session_id: A session from `sessions()`. The default is this device's.
            everywhere: End every session of the account.

        Raises:
            Unavailable: The service was not reached, so it still lists the session.
            NotLoggedIn: This device has no session.
            NotPossible: `session_id` is not a live session of the account.
        """
        if everywhere and session_id is not None:
            raise BadRequest("Log out of one session or everywhere, not both.")
        own = self._tokens.stored().session_id
        if everywhere:
            self._log_out_everywhere(own)
        elif session_id not in (None, own):
            self._end("logout", {"sessionId": session_id}, done_if=NotPossible)
        elif pair := self._tokens.forget(own):  # First, so that nothing can leave them stored.
            try:
                self._retries.repeat(self._tokens.ender(pair))
            except _NOT_REACHED as error:
                rest = "It lists the session until that expires, or you end it from another."
                raise _only_here(rest, error) from error

    def _log_out_everywhere(self, own: str) -> None:
        try:
            # Check the session first, so that a 40003 on retry means our logout worked.
            self.me()
            self._end("logout", {"all": True}, done_if=NotLoggedIn)
        except _NOT_REACHED as error:
            rest = "Other devices may still be logged in: log in later, and log out everywhere."
            raise _only_here(rest, error) from error
        finally:
            self._tokens.forget(own)


def _only_here(rest: str, cause: Unavailable | ProtocolError | BadRequest) -> Unavailable:
    message = f"Logged out on this device, but the server was not reached. {rest} {cause}"
    return Unavailable(message, rc=cause.rc)
