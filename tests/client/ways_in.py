"""An app with logins by code, and a provider on a phone, for the client's tests."""

from saltgate import ProviderAnswer
from tests.client.network import last_code

ANN = "ann@example.com"
BY_CODE = 'login = ["password", "passkey", "code"]'
SIGN_UP = """
sign_up_fields = ["name", "news", "size"]
fields.news = { type = "boolean", label = "Send me news" }
fields.size = { type = "choice", choices = ["Small", "Large"] }
terms_url = "https://example.com/terms"
terms_version = "2026-12"
"""
ANSWERS = {"profile": {"name": "Ann", "news": False, "size": "Small"}, "accept_terms": "2026-12"}


def offer(stack, app, *lines, provider=None):
    more, environ = (provider.settings(app), provider.environ) if provider else ("", {})
    scheme = 'scheme = "hmac-time"' if app.endswith("hmac") else ""
    stack.apply("\n".join([f"[apps.{app}]", scheme, *(lines or [BY_CODE]), more]), environ)


def sent(stack, send, *arguments):
    """The code that a call sends, once the wait between messages is over."""
    stack.services.clock.advance(stack.services.parameters.code_resend_seconds)
    send(*arguments)
    return last_code(stack)


def by_code(stack, client, address=ANN, **answers):
    code = sent(stack, client.send_code, "login", address)
    return client.login_with_code(address, code, **answers)


def confirmed(stack, client):
    return client.confirm(code=sent(stack, client.send_code, "confirm"))


def from_provider(mock, client, purpose="login", **claims):
    nonce = client.provider_nonce("corp", purpose=purpose)
    return ProviderAnswer("corp", id_token=mock.id_token(nonce=nonce, **claims))
