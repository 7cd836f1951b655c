"""Sends account events to EventBridge, from Transient's stream."""

from saltgate_auth.http.stream import event_sender

handler = event_sender()
