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
    advice = "grant_type must be one of discovery's grant_types_supported."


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


class InvalidTarget(OAuthError):
    error = "invalid_target"
    advice = "resource must be one API that this client may ask for. Check it against the settings."


class UnsupportedTokenType(OAuthError):
    error = "unsupported_token_type"
    advice = "A machine's token has no session to end. Replace the client's secret."


class InteractionRequired(OAuthError):
    error = "interaction_required"
    advice = "A client that is not listed cannot use prompt=none."


class AuthorizationPending(OAuthError):
    error = "authorization_pending"
    advice = "The user has not answered yet. Ask again after the interval."


class SlowDown(OAuthError):
    error = "slow_down"
    advice = "The user has not answered yet. Add 5 s to the interval, and ask again."


class ExpiredToken(OAuthError):
    error = "expired_token"
    advice = "The device code has expired. Start again."


class AccessDenied(OAuthError):
    rc = 40008
    error = "access_denied"
    advice = "The user has refused."


class InvalidClientMetadata(OAuthError):
    error = "invalid_client_metadata"


class NotOpen(InvalidClientMetadata):
    advice = "No API of this service is open to clients that are not listed. Ask its operator."


class InvalidRedirectUri(OAuthError):
    error = "invalid_redirect_uri"
    advice = "A redirect URI must be HTTPS, loopback or an app's own scheme, with no # or *."


class BadDocument(UnknownClient):
    def __init__(self, why: str) -> None:
        super().__init__(f"invalid_client: the metadata document at client_id is refused. {why}")
