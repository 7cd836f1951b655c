"""GET and POST /authorize: the login page for an OpenID Connect client."""

from saltgate_auth.http.oauth.pages import PageEndpoint
from saltgate_auth.oauth.authorize import authorize

handler = PageEndpoint("authorize", authorize, redirects=True)
