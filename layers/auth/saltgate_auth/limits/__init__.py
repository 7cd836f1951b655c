"""Rate limits. A bucket is one count: a known device's, a session's, or all strangers'."""
