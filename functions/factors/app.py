"""GET /factors: the account's second factors."""

from saltgate_auth.flows.factors.listing import list_factors
from saltgate_auth.http.endpoint import endpoint

handler = endpoint("factors", list_factors)
