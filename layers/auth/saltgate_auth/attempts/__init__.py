"""Logins by a sent code or a provider, which may pause for a further step. Start with `steps.py`.

An attempt only gathers what the caller has shown. Nothing about an account changes until it ends.
"""
