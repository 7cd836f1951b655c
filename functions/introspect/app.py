"""POST /introspect: tell a backend whether a token is good."""

from saltgate_auth.http.oauth.api import IntrospectionEndpoint
from saltgate_auth.oauth.introspect import introspect

handler = IntrospectionEndpoint("introspect", introspect)
