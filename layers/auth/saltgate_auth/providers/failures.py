"""How a login at a provider can fail. A cause is logged, so it is never the provider's own text."""

from ..errors import Outage, WrongCode

METRIC = "ProviderFailures"


class Unavailable(Outage):
    advice = "The provider is not answering as it should. Try again, or log in another way."


class Rejected(WrongCode):
    advice = (
        "The provider's answer is wrong, expired or used, or was asked for by another device "
        "or for another purpose. Start again at /startProvider."
    )

    def __init__(self, cause: str) -> None:
        super().__init__(reason="provider")
        self.cause = cause


class Nonsense(Unavailable):
    """It did answer, so trying again may not help."""
