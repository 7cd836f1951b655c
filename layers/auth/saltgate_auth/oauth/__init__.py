"""OpenID Connect and introspection: a file for each endpoint, and a few that they share."""
