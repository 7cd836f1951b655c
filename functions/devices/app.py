"""GET /devices: the account's known devices."""

from saltgate_auth.flows.devices import list_devices
from saltgate_auth.http.endpoint import Endpoint

handler = Endpoint(list_devices)
