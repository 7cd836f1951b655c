"""What the file only points to: files beside it, and secrets in the environment."""

import re
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from pathlib import Path

from saltgate_auth.crypto.keys import Keys

from .table import Mistake, Table

SECRET_KEYS = ("secret_env", "keep_secret")
_NOT_HERE = "Keep the secret in an environment variable, and name that in secret_env."
SECRET_ADVICE = {"secret": _NOT_HERE, "client_secret": _NOT_HERE}
_LONGEST_SECRET = 512


@dataclass(frozen=True, repr=False)
class Sources:
    folder: Path
    environ: Mapping[str, str]
    keys: Keys

    def secret(self, table: Table, stored: str | None, store: Callable[[str], str]) -> str | None:
        """The stored form of the secret that the table names or keeps, if it does either."""
        if table.get("keep_secret", bool):
            if "secret_env" in table.values:
                table.refuse("keep_secret", "cannot go with secret_env. Leave one of them out.")
            elif stored is None:
                table.refuse("keep_secret", "the stack has no such secret yet. Use secret_env.")
            return stored
        return table.get("secret_env", str, lambda name: store(self._variable(name, stored)))

    def _variable(self, name: str, stored: str | None) -> str:
        name = name.strip()
        if not re.fullmatch(r"[A-Za-z_]\w*", name, re.ASCII):
            raise Mistake("must be a variable's name, like NOTES_WEB_SECRET, with no $.")
        secret = self.environ.get(name, "").strip()
        if not secret:
            # What stands here may be the secret itself, put in the wrong place.
            which = name if re.fullmatch(r"[A-Z_][A-Z_]\w*", name) and name.isupper() else "it"
            keep = ", or write keep_secret = true in its place" if stored else ""
            raise Mistake(f"names a variable that is not set. Export {which}{keep}.")
        if len(secret) > _LONGEST_SECRET or not re.fullmatch("[ -~]+", secret):
            raise Mistake(f"the secret must be at most {_LONGEST_SECRET} characters of ASCII.")
        return secret
