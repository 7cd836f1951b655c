"""Every story by name. Each takes an empty folder, and gives its exchanges."""

from functools import partial

from tests.release import story, story_0_2

STORIES = {app: partial(story.play, app=app) for app in story.APPS}
STORIES |= {part: partial(story_0_2.play, part=part) for part in story_0_2.PARTS}
