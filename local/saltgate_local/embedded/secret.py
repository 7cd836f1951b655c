"""Secrets Manager, on moto and the database."""

from typing import Any

from saltgate_local.clients import ACCOUNT, REGION, without_aws_settings
from saltgate_local.database import Database
from saltgate_local.embedded.bridge import Answer, Service, bound, dispatch

with without_aws_settings():
    from moto.secretsmanager.models import SecretsManagerBackend
    from moto.secretsmanager.responses import SecretsManagerResponse


def secrets_manager(database: Database, name: str) -> Service:
    """One secret, whose versions are the database's fact "secret"."""

    def answer(request: Any) -> Answer:
        with database.transaction():
            stored = database.fact("secret")
            backend = SecretsManagerBackend(REGION, ACCOUNT)
            for version in sorted(
                stored, key=lambda version: "AWSCURRENT" not in version["stages"]
            ):
                backend._add_secret(
                    name,
                    version["value"],
                    version_id=version["id"],
                    version_stages=list(version["stages"]),
                )
            reply = dispatch(bound(SecretsManagerResponse, backend=backend), request)
            versions = [
                {"id": key, "stages": version["version_stages"], "value": version["secret_string"]}
                for key, version in backend.secrets[name].versions.items()
                if version["version_stages"]
            ]
            if versions != stored:
                database.set_fact("secret", versions)
        return reply

    return answer
