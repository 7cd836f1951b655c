"""/history."""

from ..call import Call
from ..fields import Cursor, Strict
from ..history import telling
from ..login import callers
from ..routes import route


class Paging(Strict):
    cursor: Cursor = None


@route("history", at="GET /history", dialect="rest", token=True, read_only=True)
def own_history(call: Call, body: Paging) -> telling.History:
    """The account's logins, refusals and changes of the last 90 days, newest first."""
    caller, tables = callers.by_token(call), call.services.tables
    return telling.history(
        tables, caller.account_key, caller.user, body.cursor, call.deadline, names_makers=False
    )
