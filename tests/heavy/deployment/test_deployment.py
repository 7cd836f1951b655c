"""A stack's life on an emulator of AWS: through its gateway, its built functions and their roles.

The last three tests change the stack, and so come last.
"""

import json
import re
import subprocess
from urllib.parse import parse_qsl, urlencode, urlsplit

import bcrypt
import httpx
import jwt
import pytest
from botocore.exceptions import ClientError
from passlib.hash import phpass

from saltgate import CodeNotSent, NewDevice, NotAllowed, NotLoggedIn, Verifier, WrongCredentials
from tests.support import tools
from tests.support.authenticator import Passkey, remove_through

PASSWORD, NEW_PASSWORD = "correct horse battery", "staple in the orchard"


def signed_up(deployed, address):
    client = deployed.client("notes")
    client.send_code("register", address)
    client.register(address, PASSWORD, code=deployed.code(address))
    client.login(address, PASSWORD)
    return client


def claims_of(deployed, token, audience):
    """As a stock library sees them, given nothing but the issuer."""
    keys_url = deployed.http.get("/.well-known/openid-configuration").json()["jwks_uri"]
    assert keys_url.startswith(deployed.url)
    keys = jwt.PyJWKSet.from_dict(deployed.http.get(keys_url).json())
    key = keys[jwt.get_unverified_header(token)["kid"]]
    return jwt.decode(token, key, ["RS256"], audience=audience, issuer=deployed.url)


def test_the_check_that_it_suggests_passes(deployed):
    *_, last_line = deployed.printed.strip().splitlines()
    assert last_line.split() == [".venv/bin/saltgate", "check", deployed.url, "--app", "plain"]
    assert json.loads(deployed.run(*last_line.split(), "--json").stdout)["ok"] is True


def test_the_roles_are_enforced(deployed):
    """Or the other tests would say nothing about them."""
    iam, made = deployed.aws.client("iam"), deployed.aws.resources(deployed.name)
    grant = {"RoleName": made["DevicesFunctionRole"], "PolicyArn": made["CheckTokenPolicy"]}
    client = signed_up(deployed, "iam@example.com")
    asked = {"url": "/devices", "auth": client.auth()}
    iam.detach_role_policy(**grant)
    try:
        assert deployed.http.get(**asked).json()["rc"] == 20001
    finally:
        iam.attach_role_policy(**grant)
    assert deployed.http.get(**asked).json()["rc"] == 0


def test_an_accounts_life_under_the_applied_settings(deployed):
    old, new = "ann@example.com", "ann@example.org"
    with pytest.raises(NotAllowed):
        deployed.client("notes").register(old, PASSWORD)
    phone, laptop = signed_up(deployed, old), deployed.client("notes")
    assert "Example Notes" in deployed.last_email(old)["BodyHtml"]
    user_id = phone.me().user_id
    phone.refresh()
    phone.send_code("contact", new)
    phone.set_contact(PASSWORD, deployed.code(new))
    phone.set_device_lock(PASSWORD, True)
    with pytest.raises(NewDevice):
        laptop.login(new, PASSWORD)
    laptop.login(new, PASSWORD, code=deployed.code(new))
    assert len(phone.sessions()) == 2
    (other,) = (device for device in phone.devices() if not device.current)
    phone.remove_device(PASSWORD, other.device_id)
    with pytest.raises(NotLoggedIn):
        laptop.me()
    phone.change_password(PASSWORD, NEW_PASSWORD)
    phone.logout()
    phone.send_code("reset", new)
    phone.reset_password(new, PASSWORD, code=deployed.code(new))
    assert phone.login(new, PASSWORD).user_id == user_id
    phone.delete_account(PASSWORD)
    expected = {"account.created", "account.contactChanged", "account.deleted"}
    deployed.eventually(lambda: deployed.events_of(user_id), expected)


def test_second_factors(deployed):
    phone, laptop = signed_up(deployed, "tom@example.com"), deployed.client("notes")
    authenticator = Passkey(origin=f"http://localhost:{urlsplit(deployed.url).port}")
    phone.add_passkey(PASSWORD, authenticator.create(phone.passkey_options("register")))
    oathtool = ["oathtool", "--totp", "--base32", phone.start_totp().secret]
    totp = phone.set_totp(PASSWORD, subprocess.check_output(oathtool, text=True).strip())
    with pytest.raises(NewDevice):
        laptop.login("tom@example.com", PASSWORD)
    laptop.login_with_passkey(authenticator.get(laptop.passkey_options("login")))
    remove_through(laptop, PASSWORD, totp.factor_id)
    assert [factor.type for factor in laptop.factors()] == ["passkey"]


def test_the_page_and_its_files(deployed):
    page = deployed.http.get("/", params={"bundleId": "notes"})
    assert page.headers["content-security-policy"].startswith("default-src 'none'")
    assert "/local/" not in page.text
    (script,) = re.findall(r'<script type="module" src="(.+?)"', page.text)
    served = deployed.http.get(httpx.URL(f"{deployed.url}/").join(script))
    built = tools.ROOT / "layers/auth/saltgate_auth/page/built" / script.rpartition("/")[2]
    assert served.content == built.read_bytes()
    assert deployed.client("notes").app().name == "Example Notes"


def test_openid_connect_and_introspection(deployed):
    user, http = signed_up(deployed, "olga@example.com"), deployed.http
    secret, back = ("notes-web", deployed.client_secret), "https://notes.example.com/callback"
    asked = {"client_id": "notes-web", "response_type": "code", "scope": "openid email"}
    asked["redirect_uri"] = back
    assert http.get("/authorize", params=asked).status_code == 200
    code = dict(parse_qsl(urlsplit(user.approve(urlencode(asked))).query))["code"]

    def token(**form):
        return http.post("/token", data=form, auth=secret).raise_for_status().json()

    first = token(grant_type="authorization_code", code=code, redirect_uri=back)
    assert claims_of(deployed, first["id_token"], "notes-web")["email"] == "olga@example.com"
    second = token(grant_type="refresh_token", refresh_token=first["refresh_token"])
    bearer = {"Authorization": f"Bearer {second['access_token']}"}
    assert http.get("/userinfo", headers=bearer).json()["sub"] == user.me().user_id
    question = {"url": "/introspect", "data": {"token": second["access_token"]}, "auth": secret}
    assert http.post(**question).json()["active"] is True
    http.post("/revoke", data={"token": second["refresh_token"]}, auth=secret).raise_for_status()
    assert http.post(**question).json() == {"active": False}
    assert http.get("/endSession", params={"id_token_hint": first["id_token"]}).status_code == 200


def test_the_operator(deployed):
    user, name = signed_up(deployed, "bob@example.com"), ("bob@example.com", "--app", "notes")
    user_id = user.me().user_id
    deployed.admin("roles", *name, "--add", "editor")
    headers = {"Authorization": f"Bearer {user.jwt()}"}
    assert Verifier(deployed.url, "notes").check("GET", deployed.url, headers).roles == ["editor"]
    assert user_id in deployed.admin("list", "--app", "notes", "--role", "editor")
    deployed.admin("disable", *name)
    deployed.eventually(
        lambda: deployed.events_of(user_id), {"account.created", "account.disabled"}
    )
    settings = deployed.admin("settings")
    assert "Example Notes" in settings
    assert deployed.client_secret not in settings


def test_imported_accounts_log_in(deployed):
    function = deployed.aws.resources(deployed.name)["MigrateFunction"]
    made = deployed.aws.client("lambda").get_function_configuration(FunctionName=function)
    assert int(made["MemorySize"]) == 1769
    hashes = {
        "bea": bcrypt.hashpw(PASSWORD.encode(), bcrypt.gensalt(4)).decode(),
        "phil": phpass.using(rounds=7).hash(PASSWORD),
    }
    rows = [f"old-{name},{name},{hashed}\n" for name, hashed in hashes.items()]
    (deployed.folder / "users.csv").write_text("".join(["id,username,password_hash\n", *rows]))
    deployed.admin("import", deployed.folder / "users.csv", "--app", "moved")
    for name in hashes:
        client = deployed.client("moved", migrate=True)
        with pytest.raises(WrongCredentials):
            client.login(name, NEW_PASSWORD)
        assert client.login(name, PASSWORD).user_id == f"old-{name}"


def test_the_notes_example_behind_both_authorizers(deployed):
    aws, where = deployed.aws, [f"SaltgateUrl={deployed.url}", "BundleId=notes"]
    command = [tools.SAM, "deploy", "-t", "examples/notes/template.yaml", "--stack-name", "notes"]
    command += ["--resolve-s3", "--capabilities", "CAPABILITY_IAM", "--parameter-overrides", *where]
    deployed.run(*command)
    aws.make_routes("notes", aws.described(deployed.name)["AuthorizerArn"])
    url, user = aws.api_url("notes"), signed_up(deployed, "nora@example.com")
    aws.set_stage_variable("notes", "saltgatePublicUrl", url)
    stranger = deployed.client("plain")
    stranger.register("nora", PASSWORD)
    stranger.login("nora", PASSWORD)

    with httpx.Client(base_url=url, trust_env=False, timeout=60) as notes:
        added = notes.post("/notes", json={"text": "Buy milk"}, auth=user.auth(url))
        assert added.status_code == 201
        assert notes.send(added.request).status_code == 403  # a replay
        assert notes.get("/notes", auth=stranger.auth(url)).status_code == 403
        assert notes.get("/jwt/notes", auth=stranger.auth(url, jwt=True)).status_code == 401
        bearer = {"Authorization": f"Bearer {user.jwt()}"}

        def texts():
            return [
                note["text"] for note in notes.get("/jwt/notes", headers=bearer).json()["notes"]
            ]

        assert texts() == ["Buy milk"]
        user.delete_account(PASSWORD)
        deployed.eventually(texts, [])
    deployed.run(tools.SAM, "delete", "--stack-name", "notes", "--no-prompts")


def test_a_restricted_app_is_refused_in_apps_before_anything_is_built(deployed):
    ended = deployed.deploy("Apps=plain,notes", succeeds=False)
    assert "may not also be in the parameter Apps" in ended.stderr
    assert "Build" not in ended.stdout + ended.stderr
    assert deployed.aws.described(deployed.name)["Apps"] == "plain"


def test_an_update_keeps_accounts_sessions_settings_and_the_other_parameters(deployed):
    user = signed_up(deployed, "uma@example.com")
    before, user_id = user.jwt(), user.me().user_id
    deployed.deploy("EmailSender=", "SigningKeys=b,a")
    after = deployed.client("notes")
    after.login("uma@example.com", PASSWORD)
    tokens = before, after.jwt()
    assert len({jwt.get_unverified_header(token)["kid"] for token in tokens}) == 2
    assert {claims_of(deployed, token, "notes")["sub"] for token in tokens} == {user.me().user_id}
    assert after.me().user_id == user_id
    with pytest.raises(CodeNotSent, match="EmailSender"):
        after.send_code("contact", "uma@example.org")


def test_deleting_it_leaves_the_data_and_nothing_else(deployed):
    aws = deployed.aws
    made = aws.resources(deployed.name)
    deployed.run(tools.SAM, "delete", "--stack-name", deployed.name, "--no-prompts")
    tables = {physical for logical, physical in made.items() if logical.endswith("Table")}
    assert set(aws.client("dynamodb").list_tables()["TableNames"]) == tables
    assert aws.client("dynamodb").scan(TableName=made["UsersTable"])["Count"] > 0
    assert (
        "root"
        in aws.client("secretsmanager").get_secret_value(SecretId=made["KeySecret"])["SecretString"]
    )
    groups = aws.client("logs").get_paginator("describe_log_groups").paginate()
    names = {group["logGroupName"] for page in groups for group in page["logGroups"]}
    assert {made["FunctionLogs"], made["AccessLogs"]} <= names
    assert aws.client("lambda").list_functions()["Functions"] == []
    assert aws.client("apigatewayv2").get_apis()["Items"] == []
    assert aws.client("iam").list_policies(Scope="Local")["Policies"] == []
    key = aws.client("kms").describe_key(KeyId=made["SigningKeyA"])["KeyMetadata"]
    assert key["KeyState"] == "PendingDeletion"

    dynamodb = aws.client("dynamodb")
    for table in tables:
        with pytest.raises(ClientError, match="protect"):
            dynamodb.delete_table(TableName=table)
        dynamodb.update_table(TableName=table, DeletionProtectionEnabled=False)
        dynamodb.delete_table(TableName=table)
    assert dynamodb.list_tables()["TableNames"] == []
