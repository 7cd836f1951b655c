"""Second factors that are not ours: Chromium's virtual authenticator, and oathtool."""

from tests.support import tools

# A virtual authenticator picks a passkey from the autofill at once, and so beats any button.
NO_AUTOFILL = "PublicKeyCredential.isConditionalMediationAvailable = async () => false"


class Passkeys:
    """A tab's built-in authenticator, holding `credentials` as if they had been synced to it."""

    def __init__(self, visitor, credentials=(), *, autofill=False):
        if not autofill:
            visitor.page.add_init_script(NO_AUTOFILL)
        self._session = visitor.profile.context.new_cdp_session(visitor.page)
        self._session.send("WebAuthn.enable")
        options = {
            "protocol": "ctap2",
            "transport": "internal",
            "hasResidentKey": True,
            "hasUserVerification": True,
            "isUserVerified": True,
        }
        self._id = self._session.send("WebAuthn.addVirtualAuthenticator", {"options": options})
        for credential in credentials:
            self._session.send("WebAuthn.addCredential", {**self._id, "credential": credential})

    def credentials(self):
        return self._session.send("WebAuthn.getCredentials", self._id)["credentials"]

    def recognise_user(self, yes):
        self._session.send("WebAuthn.setUserVerified", {**self._id, "isUserVerified": yes})


def with_passkeys(profile, url, credentials=(), **options):
    def plug_in(visitor):
        visitor.passkeys = Passkeys(visitor, credentials, **options)

    return profile.open(url, plug_in)


def totp(site, key):
    """The code of a step that has not been used, since the server's clock moves on to it."""
    site.clock.ahead += 30
    return tools.run("oathtool", "--totp", "-b", f"--now=@{int(site.clock.now())}", key).strip()
