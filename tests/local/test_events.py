"""The samples in events/."""

from saltgate_local import template
from saltgate_local.stack import Stack
from tests.support import samples

TEMPLATE = template.load()


def test_every_function_has_its_code_and_a_sample_of_its_route():
    on_disk = {path.parent.name for path in TEMPLATE.folder.glob("functions/*/app.py")}
    sampled = {path.stem for path in samples.EVENTS.iterdir()}
    assert on_disk == sampled == TEMPLATE.functions().keys()
    for name in sampled - {"authorizer", "events"}:
        assert TEMPLATE.routes()[tuple(samples.sample(name)["routeKey"].split())] == name


def test_the_samples_are_well_formed_as_they_are():
    with Stack() as stack:
        samples.check_untouched(stack.invoke, TEMPLATE.functions())


def test_with_live_values_the_samples_take_an_account_through_its_life():
    with Stack() as stack:
        samples.Tour(stack.invoke, stack.outbox).take("joy@example.com")
        stack.deliver_events()
    assert stack.events[-1]["type"] == "account.deleted"
