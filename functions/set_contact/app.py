"""POST /setContact: confirm where codes and notices go."""

from saltgate_auth.flows.accounts import set_contact
from saltgate_auth.http.endpoint import Endpoint

handler = Endpoint(set_contact)
