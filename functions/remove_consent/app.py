"""POST /removeConsent: withdraw a consent."""

from saltgate_auth.http.endpoint import Endpoint
from saltgate_auth.oauth.consent import remove_consent

handler = Endpoint(remove_consent)
