"""The requests that release 0.1.0 took get the answers that it gave. Replies may gain fields."""

import re

import pytest

from tests.release import story, surface
from tests.release.recordings import recorded

RANDOM = ("userId", "sessionId", "deviceId", "token", "refreshToken", "salt", "ticket")
RANDOM += ("recoveryCodes",)


def as_released(now, then, renamed, field=""):
    """`now` without its new fields, and with the random values that the recording has."""
    if isinstance(now, dict) and isinstance(then, dict):
        return {key: as_released(now[key], then[key], renamed, key) for key in then if key in now}
    if isinstance(now, list) and isinstance(then, list) and len(now) == len(then):
        return [as_released(*pair, renamed, field) for pair in zip(now, then, strict=True)]
    if field in RANDOM and isinstance(now, str) and isinstance(then, str):
        # A value keeps its partner, so a reply that names another session than before fails.
        return renamed.setdefault(now, then) if form(now) == form(then) else now
    return now


def form(value):
    return "hex" * len(value) if re.fullmatch("[0-9a-f]+", value) else "text"


@pytest.mark.parametrize("app", story.APPS)
def test_each_request_gets_the_recorded_answer(tmp_path, app):
    renamed = {}
    for now, then in zip(story.play(tmp_path, app), recorded("routes")[app], strict=True):
        assert as_released(surface.exchange(now), then, renamed) == then
    assert len(set(renamed.values())) == len(renamed)


def test_the_recording_has_every_released_route_succeeding():
    exchanges = [one for app in story.APPS for one in recorded("routes")[app]]
    routes = {" ".join(one["request"].split()[:2]) for one in exchanges if one["rc"] == 0}
    assert routes == set(recorded("template")["routes"])
