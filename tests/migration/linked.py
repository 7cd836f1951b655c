"""Each system's export of one user, Ann, who has no password and logs in by a provider."""

import json

from tests.migration.exports import ANN, django_user, lines

SUB = "108000000000000000001"
PICTURE = "https://example.com/ann.png"
OID = "aaaaaaaa-0000-4000-8000-000000000001"
NAMES = {"givenName": "Ann", "familyName": "Lee"}
PLAN = {"plan": "pro", "rate": 1.5}
# What a user has written for herself.
FORGED = {"plan": "forged", "provider_id": "666"}


def firebase(user_id="7", provider="google.com", sub=SUB, **more):
    info = [{"providerId": provider, "rawId": sub, "email": ANN}, {"providerId": "password"}]
    return {"localId": user_id, "providerUserInfo": info, **more}


def firebase_row(**cells):
    row = {0: "7", 2: "false", 23: "1700000000000", 24: "1700000000000"}
    row |= {int(name.removeprefix("at")): value for name, value in cells.items()}
    return ",".join(row.get(at, "") for at in range(53)) + "\n"


def supabase(provider="google", **identity):
    return {
        **{"id": "7", "email": ANN, "encrypted_password": "", "instance_id": "0"},
        "raw_app_meta_data": {"provider": provider, "providers": [provider], **PLAN},
        "raw_user_meta_data": {"full_name": "Ann Lee", "avatar_url": PICTURE, **FORGED},
        "identities": [{"provider": "email"}, {"provider": provider, **identity}],
    }


def as_csv(record):
    texts = (one if isinstance(one, str) else json.dumps(one) for one in record.values())
    return (
        ",".join(record) + "\n" + ",".join('"' + t.replace('"', '""') + '"' for t in texts) + "\n"
    )


def clerk(status="verified"):
    verified = {"verification": {"status": "verified"}}
    link = {"provider": "oauth_google", "provider_user_id": SUB, "verification": {"status": status}}
    return {
        **{"object": "user", "id": "7", "first_name": "Ann", "last_name": "Lee", "locked": False},
        **{"has_image": False, "image_url": PICTURE, "delete_self_enabled": True},
        **{"password_enabled": False, "two_factor_enabled": False, "primary_email_address_id": "e"},
        "email_addresses": [{"id": "e", "email_address": ANN, **verified}],
        "external_accounts": [link],
        **{"public_metadata": {"plan": "pro"}, "private_metadata": {"rate": 1.5}},
        "unsafe_metadata": FORGED,
    }


def cognito(name, kind):
    identities = json.dumps([{"userId": SUB, "providerName": name, "providerType": kind}])
    attributes = {"sub": "7", "identities": identities, "given_name": "Ann", "custom:plan": "x"}
    listed = [{"Name": key, "Value": value} for key, value in attributes.items()]
    user = {"Username": f"{name}_{SUB}", "Attributes": listed, "UserStatus": "EXTERNAL_PROVIDER"}
    return json.dumps({"Users": [user]})


AUTH0 = {
    **{"user_id": f"google-oauth2|{SUB}", "email": ANN, "name": ANN, "picture": PICTURE},
    **{"locale": "pt_BR", "app_metadata": PLAN, "user_metadata": FORGED},
    "identities": [{"provider": "google-oauth2", "user_id": SUB}],
}
_AUTH0_GITHUB = {"user_id": "auth0|7", "identities": [{"provider": "github", "user_id": int(SUB)}]}
_KEYCLOAK = {
    **{"id": "7", "username": "ann", "firstName": "Ann", "lastName": "Lee", "credentials": []},
    **{"disableableCredentialTypes": [], "attributes": {"locale": ["de"], "plan": ["x"]}},
    "federatedIdentities": [{"identityProvider": "oidc", "userId": SUB, "userName": "ann"}],
}
_DJANGO = [
    {
        "model": "socialaccount.socialaccount",
        "fields": {"user": 7, "provider": "github", "uid": SUB},
    },
    django_user(7, "ann", password="!unusable", first_name="Ann", last_name="Lee"),
    {"model": "account.emailaddress", "fields": {"user": 7, "email": ANN, "verified": True}},
]
_FIREBASE = firebase(displayName="Ann Lee", photoUrl=PICTURE, customAttributes=json.dumps(PLAN))
_SHOWN = {"name": "Ann Lee", "picture": PICTURE}

# The text, the provider's type, and the account's name, profile and metadata.
ALL = {
    "Firebase JSON": (json.dumps({"users": [_FIREBASE]}), "google", "", _SHOWN, PLAN),
    "Firebase CSV": (
        firebase_row(at5="Ann Lee", at6=PICTURE, at11=SUB),
        "facebook",
        "",
        _SHOWN,
        {},
    ),
    "Firebase's later columns": (
        firebase_row(at27='"{""plan"":""pro"",""rate"":1.5}"', at28=SUB),
        *("apple", "", {}, PLAN),
    ),
    "Auth0": (lines(AUTH0), "google", ANN, {"picture": PICTURE, "locale": "pt-BR"}, PLAN),
    "Auth0's second identity": (lines(_AUTH0_GITHUB), "github", "", {}, {}),
    "Auth0 CSV": (
        f"user_id,app_metadata.plan,user_metadata.plan\n'google-oauth2|{SUB},'pro,'forged\n",
        *("google", "", {}, {"plan": "pro"}),
    ),
    "Supabase": (as_csv(supabase(provider_id=SUB)), "google", ANN, _SHOWN, PLAN),
    "Clerk": (json.dumps([clerk()]), "google", ANN, NAMES, PLAN),
    "Keycloak": (lines(_KEYCLOAK), "oidc", "ann", NAMES | {"locale": "de"}, {}),
    "Cognito": (
        cognito("SignInWithApple", "SignInWithApple"),
        "apple",
        "",
        {"givenName": "Ann"},
        {},
    ),
    "Django": (json.dumps(_DJANGO), "github", "ann", NAMES, {}),
}
