"""Logging in at an outside provider. It ends in an `Identity`, and knows nothing of accounts."""
