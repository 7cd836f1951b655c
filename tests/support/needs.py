"""The AWS calls that a function needs: those of its scenarios, each played in several ways."""

from dataclasses import replace

from saltgate_auth.accounts import lookups, names
from saltgate_auth.store.transaction import transact
from saltgate_auth.store.users import user_key
from tests.support import aws_calls
from tests.support.scenario import send


def calls_of(by_email, by_text, scenario):
    """The stages differ in Joy's contact, which decides how a notice is sent."""
    plays = (_replayed, _with_a_wrong_password, _both, _after_a_wrong_guess, _in_format_1)
    calls = _record(by_email, scenario, (_plainly, *plays))
    if any(action.startswith("ses:") for _, action, _ in calls):
        calls |= _record(by_text, scenario, [_plainly])
    return calls


def _record(stage, scenario, plays):
    calls = set()
    with stage.set(scenario) as scene:
        for play in plays:
            stage.rewind()
            if request := play(stage.world, scene.request):
                _start_cold(stage.stack, scenario.function)
                with aws_calls.recording() as made:
                    send(request)
                calls |= made
    return calls


def _start_cold(stack, function):
    """A new container, on tables that have no check value yet."""
    check = {"TableName": stack.tables["SaltsTable"], "Key": {"pk": {"S": "check"}}}
    if function != "manage_users":  # It may not scan, and leaves writing the value to the others.
        stack.client("dynamodb").delete_item(**check)
    stack.services = stack.new_services(stack.services.clock)


def _plainly(world, request):
    return request


def _replayed(world, request):
    """A replay uses a stranger's counters, and its refusal checks conditions of its own."""
    if "DPoP" not in getattr(request, "headers", {}):
        return None
    only_the_proof = {"DPoP": request.headers["DPoP"]}
    send(replace(request, headers=only_the_proof, body=b""))  # refused, and so spent
    return request


def _with_a_wrong_password(world, request):
    fields = getattr(request, "fields", {})
    if "proof" not in fields:
        return None
    signed = fields["proof"].rpartition(".")[0]
    other = world.account.key("wrong").jws({}, {}).rpartition(".")[2]
    return request.with_fields(fields | {"proof": f"{signed}.{other}"})


def _both(world, request):
    """From an address that has a count already, which is then added to."""
    world.stranger.get_salt(ticket="made up")
    return (wrong := _with_a_wrong_password(world, request)) and _replayed(world, wrong)


def _after_a_wrong_guess(world, request):
    """The right password then clears a counter."""
    if "proof" not in getattr(request, "fields", {}):
        return None
    world.laptop.login("wrong")
    world.laptop.with_password("deleteAccount", "wrong")
    return request


def _in_format_1(world, request):
    """Takes Joy's look-ups away, which the next write of her account brings back."""
    services, account = world.stack.services, world.account

    def change(tx):
        account_key = names.find(tx, services.keys, account.app, names.fold(account.name))
        user = tx.get(user_key(account_key))
        lookups.remove(tx, account_key, lookups.keys_of(services.keys, account_key, user))
        user.has_lookups = False
        tx.put(user_key(account_key), user)

    transact(services.tables, change)
    return request
