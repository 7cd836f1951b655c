"""POST /deviceAuthorization: a device with no browser asks for a code to show."""

from saltgate_auth.http.endpoint import Endpoint
from saltgate_auth.oauth.device import device_authorization

handler = Endpoint(device_authorization)
