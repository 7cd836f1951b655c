"""GET /.well-known/openid-configuration: where a stock library finds the rest."""

from saltgate_auth.http.oauth.api import Document
from saltgate_auth.oauth.discovery import configuration

handler = Document("discovery", configuration)
