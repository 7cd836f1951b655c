"""GET and POST /userinfo: the claims that an access token's scope allows."""

from saltgate_auth.http.endpoint import Endpoint
from saltgate_auth.oauth.userinfo import userinfo

handler = Endpoint(userinfo)
