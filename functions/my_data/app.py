"""GET /myData: all that is held on the caller."""

from saltgate_auth.flows.my_data import my_data
from saltgate_auth.http.endpoint import Endpoint

handler = Endpoint(my_data)
