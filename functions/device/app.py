"""GET /device: the page where a user answers a device's request."""

from saltgate_auth.http.endpoint import Endpoint
from saltgate_auth.oauth.device import device

handler = Endpoint(device)
