"""POST /deleteAccount: remove the account and free its name."""

from saltgate_auth.flows.accounts import delete_account
from saltgate_auth.http.endpoint import Endpoint

handler = Endpoint(delete_account)
