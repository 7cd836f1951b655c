"""POST /removeDevice: forget a device and end its sessions."""

from saltgate_auth.flows.devices import remove_device
from saltgate_auth.http.endpoint import Endpoint

handler = Endpoint(remove_device)
