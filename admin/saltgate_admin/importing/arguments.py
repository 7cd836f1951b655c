"""The grammar of `saltgate admin import`."""

import argparse
import difflib
import os
import re

from ..errors import BadRequest
from ..exporting import passphrase
from .csv_quoting import QUOTINGS
from .sources import SOURCES, details, table
from .sources.person import FirebaseKey

OURS = "saltgate"
_FIREBASE_KEY = "FIREBASE_SIGNER_KEY"
_SAME_FORMAT = {
    "csv": "table",
    "plain": "table",
    "firebase-json": "firebase",
    "firebase-csv": "firebase",
}
_FIELDS = ", ".join([*table.USUAL, "profile.FIELD", "metadata", "metadata.KEY", "link.PROVIDER"])
_SAME_FIELD = {"name": "account", "password": "hash", "password_hash": "hash", "user_id": "id"}


def add_arguments(parser: argparse.ArgumentParser) -> None:
    option = parser.add_argument
    option("file", metavar="FILE", help="an export, a table, or the id of a Cognito user pool")
    option("--dry-run", action="store_true", help="say what would come in, and change nothing")
    again = parser.add_mutually_exclusive_group().add_argument
    unused = "the file's accounts that nobody has logged in to"
    again("--update", action="store_true", help=f"also mend {unused}")
    again("--undo", action="store_true", help=f"remove {unused}, and free their ids")
    option("--yes", action="store_true", help="do not ask before --undo")
    option(
        "--from",
        dest="source",
        metavar="FORMAT",
        type=lambda name: _SAME_FORMAT.get(name.lower(), name.lower()),
        choices=[*SOURCES, OURS],
        help=f"one of {', '.join([*SOURCES, OURS])} (default: as the file shows)",
    )
    option("--hash", metavar="RECIPE", help="how bare hashes were made: 'md5(salt+password)'")
    option("--salt", metavar="TEXT", help="the recipe's salt, if all rows share one")
    option(
        "--salt-encoding",
        choices=["text", "hex", "base64"],
        default="text",
        help="how the salt is written, if the old system decoded it before hashing",
    )
    option(
        "--map",
        metavar="FIELD=COLUMN",
        type=_mapping,
        action="extend",
        default=[],
        help=f"the column for a field: {_FIELDS}",
    )
    option(
        "--provider",
        metavar="OLD=ID",
        type=_provider,
        action="append",
        default=[],
        help="the app's provider for the links that the file calls OLD",
    )
    option(
        "--ignore",
        metavar="COLUMN",
        type=lambda text: text.split(","),
        action="extend",
        default=[],
        help="pass over a column, though it looks like a block, a second factor or a hash",
    )
    option("--quoting", choices=QUOTINGS, help="of a table (default: as the file shows)")
    option("--dates", choices=["dmy", "mdy"], help="the order in 01/02/2024, if no date shows it")
    option("--trust-contacts", action="store_true", help="take unverified addresses as contacts")
    option("--id-prefix", metavar="TEXT", type=_prefix, default="", help="put this before each id")
    option("--encoding", metavar="NAME", help="the file's, if it is neither UTF-8 nor UTF-16")
    passphrase.add_argument(parser)
    option("--pool-profile", metavar="NAME", help="the AWS profile that may read the Cognito pool")

    option = parser.add_argument_group("Firebase's password hash parameters").add_argument
    option(
        "--firebase-key",
        "--firebase-signer-key",
        metavar="BASE64",
        help=f"base64_signer_key (default: ${_FIREBASE_KEY})",
    )
    option("--firebase-salt-separator", metavar="BASE64", default="Bw==", help="default: Bw==")
    option("--firebase-rounds", metavar="N", type=int, default=8, help="default: 8")
    option("--firebase-mem-cost", metavar="N", type=int, default=14, help="default: 14")


def firebase_key(options: argparse.Namespace) -> FirebaseKey | None:
    typed = options.firebase_key or os.environ.get(_FIREBASE_KEY)
    if not typed:
        return None
    # The console shows each value with a comma after it.
    key, separator = (text.strip(' ,"\r\n') for text in (typed, options.firebase_salt_separator))
    if not re.fullmatch("[A-Za-z0-9+/_-]{86}(==)?", key):
        raise BadRequest("Firebase's signer key has 88 characters of base64. Copy all of it.")
    return FirebaseKey(key, separator, options.firebase_rounds, options.firebase_mem_cost)


def _mapping(text: str) -> list[tuple[str, str]]:
    pairs = []
    for pair in re.split(r",(?=\s*[\w.:@/-]+\s*=)", text):
        field, equals, column = (part.strip() for part in pair.partition("="))
        if equals and details.FIELD.fullmatch(field):
            if field.startswith("metadata") and details.USERS_OWN.search(column):
                raise argparse.ArgumentTypeError(
                    f"users could write {column}, and claims come from metadata. "
                    "Map it to profile.FIELD"
                )
            pairs.append((field, column))
            continue
        field = field.lower().replace("-", "_")
        field = _SAME_FIELD.get(field, field)
        if not equals or field not in table.USUAL:
            near = difflib.get_close_matches(field, table.USUAL, 1) if equals else []
            advice = f"did you mean {near[0]}" if near else f"FIELD is {_FIELDS}"
            raise argparse.ArgumentTypeError(f"write FIELD=COLUMN; {advice}")
        pairs.append((field, column))
    return pairs


def _provider(text: str) -> tuple[str, str]:
    old, _, ours = (part.strip().lower() for part in text.rpartition("="))
    if not (old and ours):
        raise argparse.ArgumentTypeError("write OLD=ID, as in 'Example Corp=corp'")
    return old, ours


def _prefix(text: str) -> str:
    if not re.fullmatch("[!-~]{0,32}", text):
        raise argparse.ArgumentTypeError("it is up to 32 ASCII characters, with no space")
    return text
