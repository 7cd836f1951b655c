"""The requests that a release took get the answers that it gave. Replies may gain fields."""

import re

import pytest

from tests.release import surface
from tests.release.recordings import RELEASES, each_release, recorded
from tests.release.stories import STORIES

# A field's name, or the end of its path.
RANDOM = ("userId", "sessionId", "deviceId", "token", "refreshToken", "salt", "ticket")
RANDOM += ("recoveryCodes", "factorId", "secret", "challenge", "user.id", "Credentials.id")
RANDOM += ("refresh_token", "sub", "sid", "jti", "jkt", "at_hash", "redirectTo.code")
RANDOM += ("kid", "keys.n", "migrationKey.x", "migrationKey.y")


def as_released(now, then, renamed, path=""):
    """`now` without its new fields, and with the random values that the recording has."""
    if isinstance(now, dict) and isinstance(then, dict):
        kept = (key for key in then if key in now)
        return {key: as_released(now[key], then[key], renamed, f"{path}.{key}") for key in kept}
    if path.endswith("_supported") and isinstance(now, list):
        return [one for one in then if one in now]
    if isinstance(now, list) and isinstance(then, list) and len(now) == len(then):
        return [as_released(*pair, renamed, path) for pair in zip(now, then, strict=True)]
    if path.endswith(RANDOM) and isinstance(now, str) and isinstance(then, str):
        # A value keeps its partner, so a reply that names another session than before fails.
        return renamed.setdefault(now, then) if form(now) == form(then) else now
    return now


def form(value):
    return "hex" * len(value) if re.fullmatch("[0-9a-f]+", value) else "text"


@pytest.mark.parametrize("name", STORIES)
def test_each_request_gets_the_recorded_answer(tmp_path, name):
    exchanges = [surface.exchange(one) for one in STORIES[name](tmp_path)]
    for release in RELEASES:
        renamed = {}
        if answers := recorded(release, "routes").get(name):
            for now, then in zip(exchanges, answers, strict=True):
                assert as_released(now, then, renamed) == then, release
        assert len(set(renamed.values())) == len(renamed), release


@each_release
def test_the_recording_has_every_released_route_succeeding(release):
    stories = recorded(release, "routes")
    assert stories.keys() <= STORIES.keys()
    exchanges = [one for story in stories.values() for one in story]
    routes = {" ".join(one["request"].split()[:2]) for one in exchanges if one["status"] < 400}
    # The names of the page's files change with their content.
    assert routes == set(recorded(release, "template")["routes"]) - {"GET /page/{file}"}
