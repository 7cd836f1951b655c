"""Second factors: authenticator apps and passkeys."""
