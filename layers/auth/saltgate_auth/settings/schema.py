"""What a setting is declared with. `saltgate admin` reads, checks and prints the file by it."""

import msgspec


class Table(msgspec.Struct, kw_only=True, omit_defaults=True, forbid_unknown_fields=True):
    """A table of the file. Field names are also the stored format: never rename one."""


class Setting(msgspec.Struct, frozen=True):
    """Limits bind the file alone, so that a stricter one leaves stored settings readable."""

    # For the reference. On the key of a dict it is a noun, as in "client_id".
    about: str
    least: int = 0
    # A number's value, a text's characters, or a list's entries.
    most: int = 200
    pattern: str = ""
    # The pattern in words, to follow "must be".
    form: str = ""
    # A function in saltgate_admin/settings_file/checks, as "urls.web_url".
    check: str = ""
    # Printed even at its default.
    shown: bool = False
    # Left out of the file, it keeps its present value.
    stays: bool = False


class Secret(Setting, frozen=True):
    """The file has `{key}_env` or `keep_{key}` in its place. It is stored sealed, never printed."""

    most: int = 512
    key: str = "secret"
    # With a purpose here, only `Keys.digest(purpose, the table's name, secret)` is stored.
    digest: str = ""
