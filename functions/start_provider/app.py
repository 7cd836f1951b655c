"""POST /startProvider: begin a login at an outside provider."""

from saltgate_auth.flows.providers import start_provider
from saltgate_auth.http.endpoint import Endpoint

handler = Endpoint(start_provider)
