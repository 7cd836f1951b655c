"""A file for each grant type. Each has `grant(call, client, form)`, which /token calls."""
