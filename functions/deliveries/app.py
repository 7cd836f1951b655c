"""Sends webhooks, from their queue."""

from saltgate_auth.http.deliveries import deliverer

handler = deliverer()
