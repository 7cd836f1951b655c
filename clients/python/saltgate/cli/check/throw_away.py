"""What a throw-away account says when it signs up."""

from typing import Any

from ...app_info import AppInfo

_SAMPLES = {"picture": "https://example.com/saltgate-check.png", "locale": "en"}


def sample_profile(info: AppInfo) -> dict[str, Any]:
    own: dict[str, Any] = {field.id: False for field in info.fields if field.type == "boolean"}
    own |= {field.id: field.choices[0] for field in info.fields if field.choices}
    return {name: (_SAMPLES | own).get(name, "saltgate check") for name in info.sign_up_fields}
