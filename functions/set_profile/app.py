"""POST /profile: change the profile."""

from saltgate_auth.flows.profile import set_profile
from saltgate_auth.http.endpoint import Endpoint

handler = Endpoint(set_profile)
