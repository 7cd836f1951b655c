"""Clients that are not in the settings, as MCP needs. A stack with no open API never loads this."""
