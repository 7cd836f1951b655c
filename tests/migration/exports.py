"""A small export from each system. In each, `ann` has the password, and `bob` is blocked."""

import base64
import json

from tests.migration import hashes
from tests.migration.hashes import BCRYPT, b64

TOTP_KEY = b"12345678901234567890"
TOTP_SECRET = base64.b32encode(TOTP_KEY).decode()
FIREBASE = ("--firebase-key", hashes.SIGNER_KEY, "--firebase-mem-cost", "4")
_FIREBASE_HASH, _FIREBASE_SALT = hashes.firebase(b"\xfb\xff salt"), b64(b"\xfb\xff salt")


def lines(*records):
    return "".join(json.dumps(record) + "\n" for record in records)


def _firebase_row(*first, phone="", disabled=""):
    return ",".join([*first, *[""] * (23 - len(first)), "1700000000000", "", phone, disabled, ""])


def keycloak_user(name, *credentials, **more):
    secret = {"value": b64(hashes.pbkdf2("sha512", b"salt")), "salt": b64(b"salt")}
    about = {"hashIterations": 10_000, "algorithm": "pbkdf2-sha512"}
    listed = [
        {"type": kind, "secretData": json.dumps(data), "credentialData": json.dumps(facts)}
        for kind, data, facts in (("password", secret, about), *credentials)
    ]
    address = {"email": f"{name}@example.com", "emailVerified": True}
    return {"id": f"k-{name}", "username": name, **address, "credentials": listed, **more}


def django_user(pk, name, **more):
    password = hashes.SELF_DESCRIBING["Django pbkdf2_sha256"]
    fields = {"password": password, "username": name, "email": f"{name}@example.com", **more}
    return {"model": "auth.user", "pk": pk, "fields": fields}


def cognito_user(name, status="CONFIRMED", username=None, **more):
    attributes = {"sub": f"sub-{name}", "email": f"{name}@example.com", "email_verified": "true"}
    listed = [{"Name": key, "Value": value} for key, value in attributes.items()]
    return {"Username": username or name, "Attributes": listed, "UserStatus": status, **more}


AUTH0 = lines(
    {
        "_id": {"$oid": "5f7c"},
        "passwordHash": BCRYPT,
        "connection": "db",
        "identifiers": [{"type": "email", "value": "ann@example.com", "verified": True}],
    },
    {
        "_id": {"$oid": "5f7d"},
        "alt_id": "own-7",
        "email": "bob@example.com",
        "email_verified": False,
        "passwordHash": BCRYPT,
        "connection": "db",
        "blocked": True,
    },
)
FIREBASE_JSON = json.dumps(
    {
        "users": [
            {
                "localId": "F1",
                "email": "ann@example.com",
                "emailVerified": True,
                "passwordHash": _FIREBASE_HASH,
                "salt": _FIREBASE_SALT.replace("+", "-").replace("/", "_"),
            },
            {"localId": "F2", "phoneNumber": "+12025550143", "disabled": True},
        ]
    },
    indent=2,
)
FIREBASE_CSV = f"""\
{_firebase_row("F1", "ann@example.com", "true", _FIREBASE_HASH, _FIREBASE_SALT)}
{_firebase_row("F2", "", "false", phone="+12025550143", disabled="true")}
"""
SUPABASE = f"""\
id,email,encrypted_password,email_confirmed_at,phone,phone_confirmed_at,banned_until,deleted_at,\
is_anonymous
s-1,ann@example.com,{BCRYPT},2024-01-15 10:30:00.123+00,NULL,NULL,2020-01-01 00:00:00+00,NULL,f
s-2,NULL,NULL,NULL,12025550143,2024-01-15 10:30:00+00,2999-01-01 00:00:00+00,NULL,f
s-3,gone@example.com,{BCRYPT},NULL,NULL,NULL,NULL,2024-02-01 00:00:00+00,f
s-4,NULL,NULL,NULL,NULL,NULL,NULL,NULL,t
"""
CLERK = f"""\
id,username,primary_email_address,verified_email_addresses,totp_secret,password_digest,\
password_hasher,banned
user_1,annie,ann@example.com,other@example.com|ann@example.com,,{BCRYPT},bcrypt,
user_2,bob,,,,{hashes.md5("x")},md5,true
"""
KEYCLOAK = json.dumps(
    {
        "realm": "notes",
        "clients": [{"id": "c", "users": "none"}],
        "users": [
            {"id": "k-0", "username": "service-account-x", "serviceAccountClientId": "x"},
            keycloak_user("ann"),
            keycloak_user("bob", enabled=False),
        ],
    },
    indent=2,
)
DJANGO = json.dumps(
    [
        {"model": "notes.note", "pk": 1, "fields": {"password": "not a user", "users": [1, 2]}},
        django_user(1, "ann"),
        django_user(2, "bob", is_active=False),
    ]
)
TABLE = f"""\
id,login,e-mail,verified,password_hash,active
1,ann,ann@example.com,true,{BCRYPT},true
2,bob,bob@example.com,false,{BCRYPT},false
"""

# The text, the options that it needs, and each account's (name, userId, contact).
ANN = "ann@example.com"
PHONE = "+12025550143"
ALL = {
    "Auth0": (AUTH0, (), (ANN, "auth0|5f7c", ANN), ("bob@example.com", "auth0|own-7", None)),
    "Firebase JSON": (FIREBASE_JSON, FIREBASE, (ANN, "F1", ANN), (PHONE, "F2", PHONE)),
    "Firebase CSV": (FIREBASE_CSV, FIREBASE, (ANN, "F1", ANN), (PHONE, "F2", PHONE)),
    "Supabase": (SUPABASE, (), (ANN, "s-1", ANN), (PHONE, "s-2", PHONE)),
    "Clerk": (CLERK, (), (ANN, "user_1", ANN), ("bob", "user_2", None)),
    "Keycloak": (KEYCLOAK, (), ("ann", "k-ann", ANN), ("bob", "k-bob", "bob@example.com")),
    "Django": (DJANGO, (), ("ann", "1", None), ("bob", "2", None)),
    "a plain table": (TABLE, (), ("ann", "1", ANN), ("bob", "2", None)),
}
