"""`webhooks`."""

from argparse import Namespace

from saltgate.cli.output import Result, date, table
from saltgate_auth.hooks.deliveries import Delivery
from saltgate_auth.operator import webhooks as actions

from ..confirmation import confirm
from ..errors import BadRequest, NotPossible
from ..target import Target


def webhooks(target: Target, options: Namespace) -> Result:
    """Show the webhooks' failed deliveries, send them again, or send a test."""
    if not target.services.parameters.delivery_queue:
        raise NotPossible("This stack is from before webhooks. Run `make deploy` first.")
    apps = {options.app: target.app(options.app)} if options.app else target.apps()
    known = [(bundle_id, name) for bundle_id, app in apps.items() for name in app.webhooks]
    named = [one for one in known if options.webhook in (None, one[1])]
    # One that the settings have dropped may still have failures.
    failed = [] if options.test else actions.failed(target, options.app, options.webhook)
    if not (named or failed) and (options.webhook or options.test):
        names = ", ".join(dict.fromkeys(name for _, name in known)) or "none"
        raise BadRequest(f"There is no such webhook. The settings have {names}.")
    if options.test:
        return _test(target, named)
    if options.resend:
        actions.resend(target, failed)
        return Result([f"Deliveries queued again: {len(failed):,}."], {"resent": len(failed)})
    if options.discard:
        if failed:
            confirm(options, f"This drops failed deliveries for good: {len(failed):,}.")
        actions.discard(target, failed)
        return Result([f"Deliveries dropped: {len(failed):,}."], {"discarded": len(failed)})
    data = {"failed": [_facts(one) for one in failed]}
    if not failed:
        return Result(["No delivery has failed." if known else "No app has a webhook."], data)
    heading = ["APP", "WEBHOOK", "EVENT", "ID", "SINCE", "TRIES", "CAUSE", "STATE"]
    advice = "Send them again with --resend, or drop them with --discard."
    return Result([*table([heading, *map(_row, failed)]), "", advice], data)


def _test(target: Target, named: list[tuple[str, str]]) -> Result:
    causes = {one: actions.test(target, *one) for one in named}
    lines = [
        f"{name} in {app} " + (f"did not take the test ({cause})." if cause else "took the test.")
        for (app, name), cause in causes.items()
    ]
    if any(causes.values()):
        raise NotPossible(" ".join(lines))
    return Result(lines, {"tested": [{"bundleId": app, "webhook": name} for app, name in named]})


def _facts(one: Delivery) -> dict[str, object]:
    return {
        "bundleId": one.bundle_id,
        "webhook": one.target,
        "type": one.type,
        "eventId": one.message_id,
        "since": one.since,
        "tries": one.tries,
        "cause": one.cause,
        "givenUp": one.given_up,
    }


def _row(one: Delivery) -> list[str]:
    what = [one.bundle_id, one.target, one.type, one.message_id, date(one.since), str(one.tries)]
    return [*what, one.cause or "never tried", "given up" if one.given_up else "waiting"]
