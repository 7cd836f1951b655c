"""POST /removeFactor: remove a second factor."""

from saltgate_auth.flows.factors.listing import remove_factor
from saltgate_auth.http.endpoint import Endpoint

handler = Endpoint(remove_factor)
