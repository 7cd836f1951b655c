"""POST /registerClient: dynamic client registration."""

from saltgate_auth.http.endpoint import Endpoint
from saltgate_auth.oauth.unlisted.registration import register_client

handler = Endpoint(register_client)
