"""GET and POST /endSession: a client sends the user here to log out."""

from saltgate_auth.http.oauth.pages import PageEndpoint
from saltgate_auth.oauth.end_session import end_session

handler = PageEndpoint("endSession", end_session)
