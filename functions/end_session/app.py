"""GET and POST /endSession: a client sends the user here to log out."""

from saltgate_auth.flows.oidc.end_session import end_session
from saltgate_auth.http.oauth.pages import PageEndpoint

handler = PageEndpoint("endSession", end_session)
