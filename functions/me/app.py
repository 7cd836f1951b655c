"""GET /me: the token's account."""

from saltgate_auth.flows.accounts import me
from saltgate_auth.http.endpoint import Endpoint

handler = Endpoint(me)
