"""Refusals under OAuth's names. Each keeps an `rc` for the audit log and for /approve."""

from typing import ClassVar

from ..errors import Refusal


class OAuthError(Refusal):
    """The text becomes `error_description`, which RFC 6749 limits to ASCII with no quotes."""

    rc, status = 50001, 400
    error: ClassVar[str]


class InvalidRequest(OAuthError):
    error = "invalid_request"


class UnknownClient(InvalidRequest):
    advice = "client_id is missing, or is not a client in this service's settings."


class BadRedirectUri(InvalidRequest):
    advice = "redirect_uri is missing, or is not exactly one of this client's redirect_uris."


class Withdrawn(InvalidRequest):
    advice = "The client or its redirect URI left the settings while the login page was open."


class UnsupportedResponseType(OAuthError):
    error = "unsupported_response_type"
    advice = "response_type must be code."


class RequestNotSupported(OAuthError):
    error = "request_not_supported"
    advice = "Request objects are not supported. Send plain parameters."


class RequestUriNotSupported(RequestNotSupported):
    error = "request_uri_not_supported"


class UnauthorizedClient(OAuthError):
    rc, status = 40008, 403
    error = "unauthorized_client"


class InvalidClient(OAuthError):
    rc, status = 50003, 401
    error = "invalid_client"
    advice = "The client is unknown, or its secret is wrong. Check both against the settings."


class UnsupportedGrantType(OAuthError):
    error = "unsupported_grant_type"
    advice = "grant_type must be authorization_code or refresh_token."


class InvalidGrant(OAuthError):
    rc = 40005
    error = "invalid_grant"


class InvalidScope(OAuthError):
    error = "invalid_scope"
    advice = "A refresh cannot add a scope. Send the user to /authorize for it."


class InsufficientScope(OAuthError):
    rc, status = 40008, 403
    error = "insufficient_scope"
    advice = "This token lacks the scope openid. Ask for it at /authorize."


class NoToken(OAuthError):
    rc, status = 40003, 401
    error = "invalid_token"
    advice = "Send the access token in the Authorization header."
