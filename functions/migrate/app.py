"""POST /migrate: trade an imported account's old password for a credential."""

from saltgate_auth.http.endpoint import Endpoint
from saltgate_auth.migration.migrate import migrate

handler = Endpoint(migrate)
