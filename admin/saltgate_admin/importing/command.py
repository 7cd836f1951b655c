"""Bring in the users of another system, or of another stack, with their passwords."""

from argparse import Namespace

from ..target import Target
from .arguments import add_arguments

__all__ = ["add_arguments", "run"]


def run(target: Target, options: Namespace) -> int:
    from .importer import run_import  # Other commands do not pay for loading it.

    return run_import(target, options)
