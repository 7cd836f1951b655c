"""GET and POST /userinfo: the claims that an access token's scope allows."""

from saltgate_auth.flows.oidc.userinfo import userinfo
from saltgate_auth.http.oauth.api import ResourceEndpoint

handler = ResourceEndpoint("userinfo", userinfo, ("get", "post"))
