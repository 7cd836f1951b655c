"""POST /removeLink: remove a link to a provider."""

from saltgate_auth.flows.links import remove_link
from saltgate_auth.http.endpoint import Endpoint

handler = Endpoint(remove_link)
