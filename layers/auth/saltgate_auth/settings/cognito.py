from typing import Annotated

from .schema import Secret, Setting, Table

_REGION, _REGION_FORM = r"[a-z]{2,4}(-[a-z]+)+-\d+", "an AWS region, like eu-west-1"
_ID, _ID_FORM = r"[\w+]{1,128}", "the id of the pool's app client, not of the pool"


class CognitoPool(Table, kw_only=True):
    """The old pool, which is asked whether a password is right while users move in."""

    region: Annotated[str, Setting("Where the pool is.", pattern=_REGION, form=_REGION_FORM)]
    client_id: Annotated[str, Setting("Whom the service asks as.", pattern=_ID, form=_ID_FORM)]
    client_secret: Annotated[str | None, Secret("That client's secret, if it has one.")] = None
