"""GET and POST /authorize: the login page for an OpenID Connect client."""

from saltgate_auth.http.endpoint import Endpoint
from saltgate_auth.oauth.authorize import authorize

handler = Endpoint(authorize)
