"""GET /links: the account's links to providers."""

from saltgate_auth.flows.links import list_links
from saltgate_auth.http.endpoint import Endpoint

handler = Endpoint(list_links)
