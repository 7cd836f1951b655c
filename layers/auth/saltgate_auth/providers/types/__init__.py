"""A file for each type of provider, with a class `Type`. Only those in use are loaded."""

import importlib

from ...services import Services
from ...settings.providers import Provider
from .oauth import OAuth


def of(settings: Provider, services: Services) -> OAuth:
    chosen: type[OAuth] = importlib.import_module(f".{settings.type}", __package__).Type
    return chosen(settings, services)
