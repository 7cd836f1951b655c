"""GET /.well-known/openid-configuration: where a stock library finds the rest."""

from saltgate_auth.http.endpoint import Endpoint
from saltgate_auth.oauth.discovery import configuration

handler = Endpoint(configuration)
