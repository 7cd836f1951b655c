"""Metadata: JSON that only the app's backend and the operator write."""

import json
from collections.abc import Mapping
from typing import Any

from ..constants import MAX_METADATA_BYTES, MAX_METADATA_DEPTH
from ..errors import BadRequest

Json = dict[str, Any]


def as_text(value: object) -> str:
    return json.dumps(value, ensure_ascii=False, separators=(",", ":"), allow_nan=False)


def checked_text(metadata: Json) -> str:
    _check_depth(metadata, MAX_METADATA_DEPTH)
    try:
        size = len((text := as_text(metadata)).encode())
    except ValueError:
        advice = "metadata has a number or a character that JSON cannot carry."
        raise BadRequest(advice, reason="metadata") from None
    if size > MAX_METADATA_BYTES:
        advice = f"metadata would take {size:,} bytes as JSON, and may take {MAX_METADATA_BYTES:,}."
        raise BadRequest(advice, reason="metadata")
    return text


def merged(stored: Json, patch: Mapping[str, Any]) -> Json:
    """A JSON merge patch (RFC 7396): objects merge, null removes, and all else replaces."""
    _check_depth(patch, MAX_METADATA_DEPTH)
    result = dict(stored)
    for name, value in patch.items():
        if value is None:
            result.pop(name, None)
        elif isinstance(value, dict):
            old = result.get(name)
            result[name] = merged(old if isinstance(old, dict) else {}, value)
        else:
            result[name] = value
    return result


def at(metadata: Json, path: str) -> Any:
    """The value at a path like metadata.plan.name, or None."""
    value: Any = metadata
    for name in path.split(".")[1:]:
        value = value.get(name) if isinstance(value, dict) else None
    return value


def _check_depth(value: Any, left: int) -> None:
    if isinstance(value, dict | list):
        if not left:
            advice = f"metadata may be nested {MAX_METADATA_DEPTH} deep."
            raise BadRequest(advice, reason="metadata")
        for inner in value.values() if isinstance(value, dict) else value:
            _check_depth(inner, left - 1)
