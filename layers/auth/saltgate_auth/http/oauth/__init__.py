"""Handlers for the routes that speak OAuth's own formats, not our envelope."""
