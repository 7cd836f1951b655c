"""GET and POST /authorize: the login page for an OpenID Connect client."""

from saltgate_auth.flows.oidc.authorize import authorize
from saltgate_auth.http.oauth.pages import PageEndpoint

handler = PageEndpoint("authorize", authorize, redirects=True)
