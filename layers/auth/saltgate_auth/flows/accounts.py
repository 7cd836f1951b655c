"""/register, /me, /changePassword and /deleteAccount."""

import secrets

from ..checks import identity, notices, throttle
from ..checks.call import Call, Data
from ..checks.names import WHITE_SPACE, Named, locate
from ..delivery.messages import Notice
from ..errors import AccountExists
from ..fields import Body, Fields, parse
from ..schemes.base import Credential
from ..store import listing
from ..store.items import new_stamp
from ..store.salts import salt_key
from ..store.users import User, user_key
from . import sessions


class _ChangeBody(Body):
    keep_sessions: bool = False


def register(call: Call, fields: Fields) -> Data:
    body = parse(fields, Named)
    account = locate(call, body)
    credential = account.scheme.read_credential(fields, replacing=False)
    call.check_proofs()
    call.tx.load(user_key(account.index), throttle.address(call))
    throttle.count_address(call)
    call.audit.user_id = None
    if call.tx.get(user_key(account.index)):
        raise AccountExists
    user = User(
        user_id=secrets.token_hex(16),
        bundle_id=account.bundle_id,
        account=body.account.strip(WHITE_SPACE),
        scheme=credential.salt.scheme,
        verifier=credential.verifier,
        created_at=int(call.now),
        session_stamp=new_stamp(),
        grant_stamp=new_stamp(),
        counter_stamp=new_stamp(),
    )
    call.audit.user_id = user.user_id
    return {"userId": user.user_id, **save_credential(call, account.index, user, credential)}


def me(call: Call, fields: Fields) -> Data:
    caller = identity.by_token(call)
    user = caller.user
    return {
        "userId": user.user_id,
        "account": user.account,
        "bundleId": user.bundle_id,
        "sessionId": caller.session.session_id,
        "deviceLock": user.locked,
        "contact": user.contact,
        "recoveryCodesLeft": len(user.recovery_digests),
    }


def change_password(call: Call, fields: Fields) -> Data:
    call.spend_offered_proof(fields)
    body = parse(fields, _ChangeBody)
    caller, credential = identity.with_new_credential(call, fields)
    notices.tell(call, caller.user, Notice.PASSWORD_CHANGED)
    if not body.keep_sessions:
        caller.user.end_sessions(but=caller.session.session_id)
        sessions.tidy(call, caller.index)
    return save_credential(call, caller.index, caller.user, credential)


def delete_account(call: Call, fields: Fields) -> Data:
    call.spend_offered_proof(fields)
    index = identity.by_token_and_password(call, fields).index
    call.tx.delete(user_key(index))
    call.tx.delete(salt_key(index))
    call.afterwards_try(lambda: listing.tidy_grants(call.services.tables, index, call.deadline))
    sessions.tidy(call, index)
    return {}


def save_credential(call: Call, index: str, user: User, credential: Credential) -> Data:
    user.scheme, user.verifier = credential.salt.scheme, credential.verifier
    user.void_grants()
    call.tx.put(user_key(index), user)
    call.tx.put(salt_key(index), credential.salt)
    return {"salt": credential.salt.salt}
