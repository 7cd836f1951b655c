import msgspec

from ..asking import ask
from ..records import Trip
from .oauth import Answer, OAuth, Person

_API = "https://api.github.com"


class _User(msgspec.Struct):
    # A `login` can be given up, and taken by someone else.
    id: int
    name: str | None = None
    avatar_url: str | None = None


class _Address(msgspec.Struct):
    email: str
    primary: bool = False
    verified: bool = False


class Type(OAuth):
    scope = "user:email"
    authorize_url = "https://github.com/login/oauth/authorize"
    token_url = "https://github.com/login/oauth/access_token"

    def from_browser(self, trip: Trip, answer: Answer) -> Person:
        bearer = f"Bearer {self.trade(answer.code, trip.client_id, trip).access_token}"
        user = ask(self.url(f"{_API}/user"), _User, authorization=bearer)
        person = Person(ids=[str(user.id)], profile={"name": user.name, "picture": user.avatar_url})

        def with_address() -> Person:
            listed = ask(self.url(f"{_API}/user/emails"), list[_Address], authorization=bearer)
            if best := max(listed, key=lambda one: (one.verified, one.primary), default=None):
                return msgspec.structs.replace(person, email=best.email, verified=best.verified)
            return person

        return msgspec.structs.replace(person, in_full=with_address)
