"""GET /factors: the account's second factors."""

from saltgate_auth.flows.factors.listing import list_factors
from saltgate_auth.http.endpoint import Endpoint

handler = Endpoint(list_factors)
