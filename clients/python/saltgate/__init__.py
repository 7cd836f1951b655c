"""The Python client for saltgate. Only the names that this module exports are public."""

import importlib
from typing import TYPE_CHECKING, Any

from .answers import Confirmation, ProviderAnswer
from .app_info import AppInfo, ProfileField, Provider
from .errors import (
    AccountDisabled,
    AccountExists,
    BadRequest,
    CodeNotSent,
    LoginPaused,
    NewDevice,
    NotAllowed,
    NotFound,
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
    Caller,
    Consent,
    Device,
    Factor,
    HistoryEntry,
    Link,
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
    from .management import Management
    from .management.users import User, UserPage, UserSummary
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
    "Confirmation",
    "Consent",
    "Cost",
    "Device",
    "EncryptedFileStorage",
    "Factor",
    "HistoryEntry",
    "KeyringStorage",
    "Link",
    "Login",
    "LoginPaused",
    "Machine",
    "MachineToken",
    "Management",
    "MemoryStorage",
    "NewDevice",
    "NewFactor",
    "NotAllowed",
    "NotFound",
    "NotLoggedIn",
    "NotPossible",
    "PasswordPolicy",
    "Profile",
    "ProfileField",
    "ProtocolError",
    "Provider",
    "ProviderAnswer",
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
    "User",
    "UserPage",
    "UserSummary",
    "Verifier",
    "WeakPassword",
    "WrongCode",
    "WrongCredentials",
    "WrongScheme",
]

_MODULES = {
    "Client": ".client",
    "MachineToken": ".machine_token",
    "Verifier": ".verifier",
    **dict.fromkeys(("Management", "User", "UserPage", "UserSummary"), ".management"),
}

if not TYPE_CHECKING:

    def __getattr__(name: str) -> Any:
        # Loaded on first use, so that `saltgate --help` does not wait for HTTP and cryptography.
        if name not in __all__:
            raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
        return getattr(importlib.import_module(_MODULES.get(name, ".storage"), __name__), name)
