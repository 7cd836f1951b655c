"""The whole flow with our client, then a search of the wire, the devices and the server."""

import base64
import hmac
import json
import logging

import pytest

from saltgate import EncryptedFileStorage, KeyringStorage, NewDevice, WrongCredentials
from saltgate.keys import base64url, stretch
from saltgate_local.demo_evidence import holds, server_log
from tests.client.network import (
    APPS,
    CONTACT,
    NEW_PASSWORD,
    NOT_THE_CLIENTS,
    PASSWORD,
    THIRD_PARTY,
    URL,
    WEB_REQUEST,
    last_code,
    totp_code,
)
from tests.client.ways_in import ANN, BY_CODE, by_code, confirmed, from_provider, offer
from tests.support.authenticator import Passkey, remove_through
from tests.support.provider import MockProvider

ACCOUNT, WRONG_PASSWORD, LAST_PASSWORD = "Joy Smith-Jones", "tiny owls read mops", "one last word"
DEVICE_NAME, FULL_NAME = "The Smith-Jones laptop", "Joy Amelia Smith-Jones"


def whole_flow(laptop, phone, stack, clock):
    """Every route but /migrate. Gives the codes that were typed, and each password's salt."""

    def code():
        codes.append(last_code(stack))
        return codes[-1]

    codes, salts = [], {}
    laptop.register(ACCOUNT, PASSWORD)
    with pytest.raises(WrongCredentials):
        laptop.login(ACCOUNT, WRONG_PASSWORD)
    laptop.login(ACCOUNT, PASSWORD)
    salts[PASSWORD] = laptop.get_salt(ACCOUNT)
    laptop.refresh()
    laptop.sessions()
    laptop.send_code("contact", CONTACT)
    laptop.set_contact(PASSWORD, code())
    codes += laptop.set_device_lock(PASSWORD, True)
    with pytest.raises(NewDevice):
        phone.login(ACCOUNT, PASSWORD)
    phone.login(ACCOUNT, PASSWORD, code=code())
    laptop.remove_device(PASSWORD, next(d.device_id for d in laptop.devices() if not d.current))
    codes.append(secret := laptop.start_totp().secret)
    codes += laptop.set_totp(PASSWORD, totp_code(secret, clock)).recovery_codes
    passkey = Passkey(origin=URL)
    laptop.add_passkey(PASSWORD, passkey.create(laptop.passkey_options("register")))
    phone.login_with_passkey(passkey.get(phone.passkey_options("login")))
    for factor in laptop.factors():
        remove_through(laptop, PASSWORD, factor.factor_id)
    with MockProvider(clock) as corp:
        settings = [BY_CODE, THIRD_PARTY, 'terms_version = "1"']
        offer(stack, laptop.app().bundle_id, *settings, provider=corp)
        answer = from_provider(corp, laptop, "link", email=CONTACT, name=FULL_NAME)
        laptop.add_link(PASSWORD, answer)
    laptop.remove_link(PASSWORD, laptop.links()[0].link_id)
    laptop.update_profile({"name": FULL_NAME})
    laptop.accept_terms("1")
    assert laptop.profile() == laptop.my_data()["profile"]
    by_code(stack, phone, accept_terms="1")
    codes += [answer.id_token, last_code(stack)]
    confirmation = confirmed(stack, phone)
    codes.append(last_code(stack))
    phone.delete_account(confirmation)
    laptop.approve(WEB_REQUEST, consent=True)
    laptop.remove_consent(laptop.consents()[0].consent_id)
    assert list(laptop.history())
    codes.append(laptop.jwt())
    laptop.change_password(PASSWORD, NEW_PASSWORD)
    salts[NEW_PASSWORD] = laptop.get_salt(ACCOUNT)
    laptop.logout()
    laptop.send_code("reset", ACCOUNT)
    laptop.reset_password(ACCOUNT, LAST_PASSWORD, code=code())
    salts[LAST_PASSWORD] = laptop.get_salt(ACCOUNT)
    laptop.login(ACCOUNT, LAST_PASSWORD)
    laptop.delete_account(LAST_PASSWORD)
    return codes, salts


def derived_keys(salts):
    for password, salt in salts.items():
        if salt.cost:
            key = stretch(password.encode(), bytes.fromhex(salt.value), salt.cost)
        else:
            key = hmac.digest(salt.value.encode(), password.encode(), "sha1")
        yield from (key.hex(), base64url(key), base64.b64encode(key).decode())


@pytest.mark.parametrize("scheme", APPS)
def test_no_table_log_line_or_client_file_holds_anything_private(
    new_device, network, stack, home, scheme, caplog, clock
):
    files, records, sent_to_tables = [], [], []

    def device(storage):
        """Every state that its files pass through is kept, and not only the last."""
        write = storage.write

        def write_and_copy(name, text):
            write(name, text)
            records.append(text.encode())
            for path in filter(lambda path: path.is_file(), home.rglob("*")):
                # The stand-in keyring's files play the part that the system encrypts.
                content = b"" if path.parent.name == "keyring" else path.read_bytes()
                files.append(bytes(path) + content)

        storage.write = write_and_copy
        return new_device(storage=storage, device_name=DEVICE_NAME)

    # All that the tables were ever sent, which covers items that were replaced or deleted.
    stack.client("dynamodb").meta.events.register(
        "before-parameter-build", lambda params, **_: sent_to_tables.append(repr(params).encode())
    )
    laptop, phone = device(EncryptedFileStorage(home, "passphrase")), device(KeyringStorage())
    with server_log() as log, caplog.at_level(logging.INFO):
        codes, salts = whole_flow(laptop, phone, stack, clock)
    routes = {path for _, path in stack.routes} - NOT_THE_CLIENTS - {"/migrate"}
    assert {request.url.path for request in network.requests} == routes

    replies = [reply["data"] for reply in network.replies]
    tokens = [r[name] for r in replies for name in ("token", "refreshToken", "ticket") if name in r]
    device_keys = {json.loads(record)["device"] for record in records}
    passwords = [WRONG_PASSWORD, *salts]
    stays_home = [*derived_keys(salts), *device_keys]
    personal = [ACCOUNT, ACCOUNT.lower(), CONTACT, ANN, DEVICE_NAME, FULL_NAME, *codes]
    personal += [r["confirmation"] for r in replies if "confirmation" in r]
    everything = [*passwords, *stays_home, *personal, *tokens]

    def found(secrets, chunks):
        haystack = b"\n".join(chunks)
        return [secret for secret in secrets if holds(haystack, secret)]

    # The search does find what is there.
    user_id, logs = replies[0]["userId"], [log.getvalue().encode(), caplog.text.encode()]
    wire = [b"%r %r %b" % (r.url, r.headers.raw, r.content) for r in network.requests]
    assert found(tokens, records) == tokens
    assert found([user_id], logs) == [user_id]
    assert found([r["sessionId"] for r in replies if "sessionId" in r], sent_to_tables)
    assert len(found([".json", "saltgate@saltgate-"], files)) == 2
    assert found([ACCOUNT], wire)

    assert found([*everything, "127.0.0.1"], sent_to_tables + logs) == []
    assert found(everything, files) == []
    # Inside the encryption there are tokens and the device's key, and still nothing else.
    assert found(set(everything) - {*tokens, *device_keys}, records) == []
    assert found(stays_home + (passwords if scheme == "signed-time" else []), wire) == []
