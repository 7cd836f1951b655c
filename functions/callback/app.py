"""GET and POST /callback/{provider}: where a provider sends the browser back to."""

from saltgate_auth.flows.providers import callback
from saltgate_auth.http.endpoint import Endpoint

handler = Endpoint(callback)
