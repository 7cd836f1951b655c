"""Secrets, which the file only points to: in the environment, or in the stack."""

import re

from saltgate_auth.settings.schema import Secret

from .declared import spellings
from .place import Mistake, Place
from .values import named_check, typed


def read(secret: Secret, table: Place, stored: str | None) -> str | None:
    """The stored form of the secret that the table names or keeps, if it does either."""
    env, keep = spellings("", secret)
    at = table / (env if table.given.get(keep, False) is False else keep)
    try:
        if at.path[-1] == keep and typed(at.given, bool):
            if env in table.given:
                raise Mistake(f"cannot go with {env}. Leave one of them out.")
            if stored is None:
                raise Mistake(f"the stack has no such secret yet. Use {env}.")
            return stored
        if at.given is None:
            return None
        value = _variable(at, f", or write {keep} = true in its place" if stored else "")
        if len(value) > secret.most or not re.fullmatch(secret.pattern or "[ -~]+", value):
            form = secret.form or "ASCII"
            raise Mistake(f"the secret must be at most {secret.most} characters of {form}.")
        if len(value) < secret.least:
            advice = "Make one with `openssl rand -hex 32`."
            raise Mistake(f"the secret must have at least {secret.least} characters. {advice}")
        value = named_check(secret, value, at)
        return at.keys.digest(secret.digest, table.path[-1], value) if secret.digest else value
    except Mistake as mistake:
        at.refuse(mistake)
        return None


def _variable(at: Place, or_keep: str) -> str:
    name = typed(at.given, str).strip()
    if not re.fullmatch(r"[A-Za-z_]\w*", name, re.ASCII):
        raise Mistake("must be a variable's name, like NOTES_WEB_SECRET, with no $.")
    if not (value := at.environ.get(name, "").strip()):
        # What stands here may be the secret itself, put in the wrong place.
        which = name if re.fullmatch(r"[A-Z_][A-Z_]\w*", name) and name.isupper() else "it"
        raise Mistake(f"names a variable that is not set. Export {which}{or_keep}.")
    return value
