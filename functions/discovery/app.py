"""GET /.well-known/openid-configuration: where a stock library finds the rest."""

from saltgate_auth.flows.oidc.discovery import configuration
from saltgate_auth.http.oauth.api import Document

handler = Document("discovery", configuration)
