"""POST /addLink: let a provider open the account."""

from saltgate_auth.flows.links import add_link
from saltgate_auth.http.endpoint import Endpoint

handler = Endpoint(add_link)
