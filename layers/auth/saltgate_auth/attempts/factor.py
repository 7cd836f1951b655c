"""The step factor: what passes device lock on a new device, under the limits of /verifyCode."""

import msgspec

from ..call import Call
from ..codes import recovery_codes, sent_codes, totp_codes
from ..errors import BadRequest, WrongCode, WrongPasskey
from ..limits import addresses
from ..login.methods import passkey
from ..login.pipeline import Evidence
from ..login.request import Login
from ..store.users import user_key


def answer(call: Call, evidence: Evidence, body: Login) -> Evidence:
    account_key, user = evidence.account_key, evidence.user

    def with_more(amr: list[str], **shown: object) -> Evidence:
        merged = list(dict.fromkeys([*evidence.amr, *amr]))
        return msgspec.structs.replace(evidence, amr=merged, **shown)

    if body.passkey is not None:
        other = passkey.prove(call, user.bundle_id, body.passkey)
        if other.user.user_id != user.user_id:
            raise WrongPasskey(serverTime=int(call.now))
        return with_more(other.amr, factor=True, user=other.user)
    if body.totp is not None:
        if totp_codes.redeem(call, account_key, user, sent_codes.read(body.totp)):
            return with_more(["otp", "mfa"], factor=True)
    elif body.recovery_code is not None:
        forms = recovery_codes.forms_of(call, user, sent_codes.read(body.recovery_code))
        if recovery_codes.is_unused(user, forms):
            recovery_codes.spend(user, forms)
            call.tx.put(user_key(account_key), user)
            return with_more(["otp", "mfa"], factor=True)
    elif body.code is not None:
        typed, bucket = sent_codes.read(body.code), sent_codes.bucket(call, user)
        if sent_codes.redeem(call, account_key, user, "device", typed, bucket):
            return with_more(["mca"], mailbox=True)
    else:
        raise BadRequest("This step needs totp, recoveryCode, passkey or code.")
    raise addresses.charge(call, WrongCode())
