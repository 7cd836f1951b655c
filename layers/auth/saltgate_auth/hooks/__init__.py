"""Calls to the app's own servers. An app that has none never loads this."""
