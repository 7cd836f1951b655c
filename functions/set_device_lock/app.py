"""POST /setDeviceLock: turn the lock on or off."""

from saltgate_auth.flows.devices import set_device_lock
from saltgate_auth.http.endpoint import Endpoint

handler = Endpoint(set_device_lock)
