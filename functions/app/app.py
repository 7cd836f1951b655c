"""GET /app: what a login page needs to know about an app."""

from saltgate_auth.flows.apps import describe_app
from saltgate_auth.http.endpoint import Endpoint

handler = Endpoint(describe_app)
