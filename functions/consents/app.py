"""GET /consents: what the user has allowed other people's clients."""

from saltgate_auth.http.endpoint import Endpoint
from saltgate_auth.oauth.consent import list_consents

handler = Endpoint(list_consents)
