"""POST /introspect: tell a backend whether a token is good."""

from saltgate_auth.http.endpoint import Endpoint
from saltgate_auth.oauth.introspect import introspect

handler = Endpoint(introspect)
