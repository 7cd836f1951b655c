"""The samples in events/."""

from saltgate_local import template
from saltgate_local.stack import Stack
from tests.scenarios import FUNCTIONS
from tests.support import samples
from tests.support.stage import new_stage


def test_every_function_has_its_code_and_a_sample_of_its_scenario():
    on_disk = {path.parent.name for path in template.ROOT.glob("functions/*/app.py")}
    assert on_disk == {*FUNCTIONS}
    with new_stage() as stage:
        old = [
            name for name in FUNCTIONS if not samples.is_current(name, samples.made(stage, name))
        ]
    assert [*old, *{path.stem for path in samples.EVENTS.iterdir()} - on_disk] == [], "make events"


def test_the_samples_are_well_formed_as_they_are():
    with Stack() as stack:
        samples.check_untouched(stack.invoke, FUNCTIONS)


def test_the_tour_takes_an_account_through_its_life():
    with Stack() as stack:
        samples.Tour(stack.invoke, stack.outbox).take("joy@example.com")
        stack.deliver_events()
    assert stack.events[-1]["type"] == "account.deleted"
