"""The Python client's other ways in, and its profile, history and consents, under faults."""

import saltgate
from tests.client.network import PASSWORD, THIRD_PARTY, WEB_REQUEST
from tests.client.ways_in import ANN, by_code, confirmed, from_provider, offer, sent
from tests.support.client_world import reads
from tests.support.provider import MockProvider
from tests.support.scenario import task


def _with_provider(joy):
    mock = joy.mocks.enter_context(MockProvider(joy.clock))
    offer(joy.stack, "demo", provider=mock)
    return mock


def _linked(joy):
    return joy.laptop.add_link(PASSWORD, from_provider(_with_provider(joy), joy.laptop, "link"))


def _or_again(first, again):
    """A code works once, even when its reply never arrives. The client then says so."""
    try:
        return first()
    except saltgate.WrongCode as advice:
        if advice.reason != "replyLost":
            raise
        return again()


@task("POST /login")
def client_login_with_code(joy):
    offer(joy.stack, "demo")
    code = sent(joy.stack, joy.tablet.send_code, "login", ANN)

    def act():
        _or_again(
            lambda: joy.tablet.login_with_code(ANN, code), lambda: by_code(joy.stack, joy.tablet)
        )
        assert joy.tablet.me().contact == ANN

    return act


@task("POST /confirm")
def client_confirm(joy):
    offer(joy.stack, "demo")
    ann = joy.tablet
    by_code(joy.stack, ann)
    joy.clock.advance(300)
    code = sent(joy.stack, ann.send_code, "confirm")

    def act():
        proof = _or_again(lambda: ann.confirm(code=code), lambda: confirmed(joy.stack, ann))
        assert len(ann.set_device_lock(proof, True)) == 10

    return act


@task("POST /startProvider")
def client_login_with_provider(joy):
    mock = _with_provider(joy)
    joy.laptop.add_link(PASSWORD, from_provider(mock, joy.laptop, "link"))

    def act():
        login = joy.tablet.login_with_provider(from_provider(mock, joy.tablet))
        assert login.user_id == joy.on_laptop.user_id

    return act


@task("GET /links")
def client_links(joy):
    _linked(joy)
    return reads(joy.laptop.links)


@task("POST /addLink")
def client_add_link(joy):
    answer = from_provider(_with_provider(joy), joy.laptop, "link")

    def act():
        assert [joy.laptop.add_link(PASSWORD, answer)] == joy.laptop.links()

    return act


@task("POST /removeLink")
def client_remove_link(joy):
    link = _linked(joy)

    def act():
        joy.laptop.remove_link(PASSWORD, link.link_id)
        assert joy.laptop.links() == []

    return act


@task("GET /profile")
def client_profile(joy):
    joy.laptop.update_profile({"name": "Joy"})
    return reads(joy.laptop.profile)


@task("POST /profile")
def client_update_profile(joy):
    def act():
        assert joy.laptop.update_profile({"name": "Joy"}) == joy.phone.profile() == {"name": "Joy"}

    return act


@task("POST /acceptTerms")
def client_accept_terms(joy):
    offer(joy.stack, "demo", 'terms_version = "1"')

    def act():
        joy.laptop.accept_terms("1")
        assert not joy.phone.me().needs_terms

    return act


@task("GET /myData")
def client_my_data(joy):
    return reads(joy.laptop.my_data)


@task("GET /history")
def client_history(joy):
    return reads(lambda: list(joy.laptop.history()))


def _consent(joy):
    offer(joy.stack, "demo", THIRD_PARTY)
    joy.laptop.approve(WEB_REQUEST, consent=True)
    return joy.laptop.consents()[0]


@task("GET /consents")
def client_consents(joy):
    _consent(joy)
    return reads(joy.laptop.consents)


@task("POST /removeConsent")
def client_remove_consent(joy):
    consent = _consent(joy)

    def act():
        joy.laptop.remove_consent(consent.consent_id)
        assert joy.laptop.consents() == []

    return act
