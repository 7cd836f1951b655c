"""An MCP server whose users log in with saltgate."""

import os
from urllib.parse import urlsplit

from mcp.server import MCPServer
from mcp.server.auth.middleware.auth_context import get_access_token
from mcp.server.auth.provider import AccessToken
from mcp.server.auth.settings import AuthSettings

import saltgate

ISSUER = os.environ.get("SALTGATE_URL", "http://127.0.0.1:8080")
# This server's URL, which is an API in saltgate's settings.
RESOURCE = os.environ.get("MCP_URL", "http://127.0.0.1:8001/mcp")

verifier = saltgate.Verifier(ISSUER, os.environ.get("SALTGATE_APP", "demo"), audience=RESOURCE)


class Tokens:
    async def verify_token(self, token: str) -> AccessToken | None:
        try:
            who = await verifier.check_async("POST", RESOURCE, {"Authorization": f"Bearer {token}"})
        except saltgate.NotLoggedIn:
            return None
        return AccessToken(
            token=token, client_id=who.client_id or "", subject=who.user_id, scopes=who.scopes
        )


auth = AuthSettings.model_validate(
    {
        "issuer_url": ISSUER,
        "resource_server_url": RESOURCE,
        "required_scopes": ["notes:read"],
        "validate_token_resource": False,  # The verifier has done it.
    }
)
server = MCPServer("Notes", token_verifier=Tokens(), auth=auth)


@server.tool()
def who_am_i() -> str:
    """The id of the user who is logged in."""
    token = get_access_token()
    return str(token and token.subject)


if __name__ == "__main__":
    server.run("streamable-http", port=urlsplit(RESOURCE).port or 8001)
