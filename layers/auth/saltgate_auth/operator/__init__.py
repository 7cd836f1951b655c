"""What an operator can do to an account, whichever front they come through.

An action scans no table. It refuses with an error that has a `reason`, and otherwise gives `Done`.
"""
