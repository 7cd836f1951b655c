"""Write the accounts to a file that another stack, or another system, can take over."""

from argparse import ArgumentParser, Namespace
from pathlib import Path

from ..target import Target
from . import passphrase


def add_arguments(parser: ArgumentParser) -> None:
    parser.add_argument("file", metavar="FILE", type=Path, help="a file that does not exist yet")
    parser.add_argument("--plain", "--plain-text", action="store_true", help="do not encrypt it")
    passphrase.add_argument(parser)


def run(target: Target, options: Namespace) -> int:
    from .writing import export  # Other commands do not pay for loading it.

    return export(target, options)
