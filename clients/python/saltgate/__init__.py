"""The Python client for saltgate. Only the names that this module exports are public."""

import importlib
from typing import TYPE_CHECKING, Any

from .errors import (
    AccountDisabled,
    AccountExists,
    BadRequest,
    CodeNotSent,
    NewDevice,
    NotAllowed,
    NotLoggedIn,
    NotPossible,
    ProtocolError,
    SaltgateError,
    StorageError,
    Throttled,
    Unavailable,
    WeakPassword,
    WrongCode,
    WrongCredentials,
    WrongScheme,
)
from .passwords import Cost, PasswordPolicy
from .results import (
    AppInfo,
    Caller,
    Device,
    Factor,
    Login,
    Machine,
    NewFactor,
    Profile,
    RecoveryCodeChange,
    RecoveryCodes,
    Removal,
    Salt,
    Session,
    Sessions,
    TotpSetup,
)

if TYPE_CHECKING:
    from .client import Client
    from .machine_token import MachineToken
    from .storage import EncryptedFileStorage, KeyringStorage, MemoryStorage, Storage
    from .verifier import Verifier

__all__ = [
    "AccountDisabled",
    "AccountExists",
    "AppInfo",
    "BadRequest",
    "Caller",
    "Client",
    "CodeNotSent",
    "Cost",
    "Device",
    "EncryptedFileStorage",
    "Factor",
    "KeyringStorage",
    "Login",
    "Machine",
    "MachineToken",
    "MemoryStorage",
    "NewDevice",
    "NewFactor",
    "NotAllowed",
    "NotLoggedIn",
    "NotPossible",
    "PasswordPolicy",
    "Profile",
    "ProtocolError",
    "RecoveryCodeChange",
    "RecoveryCodes",
    "Removal",
    "Salt",
    "SaltgateError",
    "Session",
    "Sessions",
    "Storage",
    "StorageError",
    "Throttled",
    "TotpSetup",
    "Unavailable",
    "Verifier",
    "WeakPassword",
    "WrongCode",
    "WrongCredentials",
    "WrongScheme",
]

if not TYPE_CHECKING:

    def __getattr__(name: str) -> Any:
        # Loaded on first use, so that `saltgate --help` does not wait for HTTP and cryptography.
        if name not in __all__:
            raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
        modules = {"Client": ".client", "MachineToken": ".machine_token", "Verifier": ".verifier"}
        return getattr(importlib.import_module(modules.get(name, ".storage"), __name__), name)
