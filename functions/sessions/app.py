"""GET /sessions: the account's live sessions."""

from saltgate_auth.flows.sessions import list_sessions
from saltgate_auth.http.endpoint import Endpoint

handler = Endpoint(list_sessions)
