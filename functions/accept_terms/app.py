"""POST /acceptTerms: accept the app's terms."""

from saltgate_auth.flows.profile import accept_terms
from saltgate_auth.http.endpoint import Endpoint

handler = Endpoint(accept_terms)
