import pytest

from tests.support.code_login import by_code, visitor
from tests.support.provider import MockProvider

ANN = "ann@example.com"
APPS = {
    "notes": 'login = ["password", "passkey", "code"]',
    "codes": 'login = ["code"]',
    "club": 'login = ["password", "code"]\nsign_up = "verified"',
    "staff": 'login = ["password", "code"]\nsign_up = "invited"',
    "strict": 'login = ["password", "passkey", "code"]\nsecond_factor = "required"',
    "terms": 'login = ["code"]\nsign_up_fields = ["name"]\nterms_version = "1"\n'
    'terms_url = "https://example.com/terms"',
}


@pytest.fixture
def stack(make_stack):
    stack = make_stack()
    stack.apply("".join(f"[apps.{app}]\n{words}\n" for app, words in APPS.items()))
    return stack


@pytest.fixture
def ann(stack):
    """Logged in to an account that has no password."""
    device = visitor(stack, ANN, "notes")
    by_code(device).ok()
    return device


@pytest.fixture
def provider(stack, clock):
    """Each app has it twice: as corp, whose addresses are trusted, and as other."""
    with MockProvider(clock) as mock, MockProvider(clock) as mock.other:
        settings = "".join(
            f"[apps.{app}]\n{words}\n"
            + mock.settings(app, "corp", trust_email=True)
            + mock.other.settings(app, "other")
            for app, words in APPS.items()
        )
        stack.apply(settings, mock.environ | mock.other.environ)
        yield mock
