"""GET /profile: the token's profile."""

from saltgate_auth.flows.profile import get_profile
from saltgate_auth.http.endpoint import Endpoint

handler = Endpoint(get_profile)
