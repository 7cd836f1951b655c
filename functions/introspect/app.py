"""POST /introspect: tell a backend whether a token is good."""

from saltgate_auth.flows.oidc.introspect import introspect
from saltgate_auth.http.oauth.api import IntrospectionEndpoint

handler = IntrospectionEndpoint("introspect", introspect)
