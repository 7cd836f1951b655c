"""An export's passphrase, from a person at a terminal or from standard input."""

from argparse import ArgumentParser, Namespace

from saltgate.cli.prompts import Prompts
from saltgate.errors import SaltgateError
from saltgate.passwords import encode_password

from ..errors import BadRequest

_SHORTEST = 12


def add_argument(parser: ArgumentParser) -> None:
    parser.add_argument(
        "--passphrase-stdin",
        "--password-stdin",
        action="store_true",
        help="read the export's passphrase from standard input",
    )


def ask(options: Namespace, *, new: bool) -> str:
    prompts = Prompts(options.passphrase_stdin)
    try:
        passphrase = prompts.password("Passphrase")
        if new and len(passphrase) < _SHORTEST:
            raise BadRequest(f"The passphrase must have at least {_SHORTEST} characters.")
        typed = encode_password(passphrase)
        if new and prompts.interactive and typed != encode_password(prompts.password("Again")):
            raise BadRequest("The two passphrases differ.")
    except SaltgateError as error:
        raise BadRequest(str(error).replace("password", "passphrase")) from None
    return passphrase
