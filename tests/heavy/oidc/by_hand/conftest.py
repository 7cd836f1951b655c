"""These are the slower half of tests/server/oidc, and share its fixtures."""

from tests.server.oidc.conftest import bound, browser, clock, native, newcomer, reapply, stack, web

__all__ = ["bound", "browser", "clock", "native", "newcomer", "reapply", "stack", "web"]
