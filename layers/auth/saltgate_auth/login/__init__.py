"""From evidence to a session, and from a token back to its caller."""
