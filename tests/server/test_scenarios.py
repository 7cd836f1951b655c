"""Every route has its scenarios, and they hold."""

import pytest

from saltgate_local import template
from tests import scenarios
from tests.scenarios import SCENARIOS
from tests.support.stage import new_stage

TEMPLATE = template.load()
# Other tests make these functions' calls fail: their scenarios' files say which.
FAULTS_ELSEWHERE = {"openid", "page", "events", "webhooks", "by_query"}


@pytest.fixture(scope="module")
def stage(dynamodb_endpoint):
    with new_stage(dynamodb_endpoint=dynamodb_endpoint) as made:
        yield made


def test_every_route_has_one_usual_scenario_and_meets_faults():
    routes = TEMPLATE.routes()
    names = {" ".join(route) for route in routes} | (
        TEMPLATE.functions().keys() - {*routes.values()}
    )
    assert sorted(one.route for one in SCENARIOS.values() if one.usual) == sorted(names)
    for usual in (scenarios.of(name)[0] for name in names):
        assert usual.faults or usual.make.__module__.rpartition(".")[2] in FAULTS_ELSEWHERE


@pytest.mark.parametrize("scenario", SCENARIOS.values(), ids=SCENARIOS)
def test_it_does_what_it_says(stage, scenario):
    with stage.set(scenario) as scene:
        if " " in scenario.route:
            method, path = scene.request.method, scene.request.target.partition("?")[0]
            assert f"{method} {stage.stack.route_for(method, path)}" == scenario.route
        assert scene.look() == scene.before
        stage.rewind()
        scene.check(scene.send())
