"""The schemes, by name."""

from .base import Scheme
from .hmac_time import HmacTime
from .signed_time import SignedTime

SCHEMES: dict[str, Scheme] = {SignedTime.name: SignedTime(), HmacTime.name: HmacTime()}
