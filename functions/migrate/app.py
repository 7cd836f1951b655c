"""POST /migrate: trade an imported account's old password for a credential."""

from saltgate_auth.flows.migration.migrate import migrate
from saltgate_auth.http.endpoint import endpoint

handler = endpoint("migrate", migrate)
