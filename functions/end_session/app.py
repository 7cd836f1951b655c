"""GET and POST /endSession: a client sends the user here to log out."""

from saltgate_auth.http.endpoint import Endpoint
from saltgate_auth.oauth.end_session import end_session

handler = Endpoint(end_session)
