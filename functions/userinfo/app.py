"""GET and POST /userinfo: the claims that an access token's scope allows."""

from saltgate_auth.http.oauth.api import ResourceEndpoint
from saltgate_auth.oauth.userinfo import userinfo

handler = ResourceEndpoint("userinfo", userinfo, ("get", "post"))
