import re
from typing import Annotated

from .schema import Setting, Table

# Every client may ask for these. offline_access changes nothing, but some libraries insist on it.
OPENID_SCOPES = ("openid", "profile", "email", "phone", "offline_access")
# Those of the built-in resource <issuer>/manage.
MANAGE_SCOPES = ("users:read", "users:write", "users:recover", "orgs:read", "orgs:write")

# No comma, which some libraries put between scopes.
SCOPE, SCOPE_FORM = r"[A-Za-z0-9][\w.:/-]{0,127}", "up to 128 ASCII letters, digits and . _ : / -"
Resource = Annotated[str, Setting("resource", check="apis.resource")]
_Scope = Annotated[str, Setting("scope", pattern=SCOPE, form=SCOPE_FORM, check="apis.own_scope")]
_Scopes = dict[_Scope, Annotated[str, Setting("sentence")]]


class Api(Table, kw_only=True):
    """An API or MCP server. The heading holds its URL, which is the `aud` of its tokens."""

    scopes: Annotated[_Scopes, Setting("Each with its sentence for the consent screen.")] = {}
    open: Annotated[bool, Setting("Whether clients that are not listed may ask for it.")] = False


def plain(resource: str) -> str:
    """Libraries add or drop a closing slash, and may change the case of the host."""
    return re.sub(r"^[^/]*//[^/]*", lambda origin: origin[0].lower(), resource).rstrip("/")


def is_under(resource: str, issuer: str) -> bool:
    return f"{plain(resource)}/".startswith(f"{plain(issuer)}/")
