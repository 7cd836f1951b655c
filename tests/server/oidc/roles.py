"""Roles, set as only the operator can."""

from saltgate_auth.accounts import lookups
from saltgate_auth.store.transaction import transact
from saltgate_auth.store.users import user_key


def give_roles(stack, user_id, roles):
    def change(tx):
        account_key, user = lookups.by_user_id(tx, stack.services.keys, user_id)
        user.roles = roles
        tx.put(user_key(account_key), user)

    transact(stack.services.tables, change)
