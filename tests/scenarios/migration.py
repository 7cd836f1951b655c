"""Moving in with the password hash of another system or scheme."""

from saltgate import Client
from tests.client.network import PASSWORD, URL, import_from_hmac_time
from tests.migration import moving
from tests.support.scenario import Scene, scenario, task
from tests.support.wire import Account, Device

MIGRATE = scenario("POST /migrate", atomic=False)


class _UnderHmacTime(Account):
    classic = True


def _waiting(world, contact=None):
    """A device whose account was made under hmac-time, in an app that is signed-time now."""
    world.stack.apply('[apps.old]\nscheme = "hmac-time"')
    device = Device(world.stack, Account("Mo Smith-Jones", "old"))
    device.call("register", device.account.named | {"password": device.account.password}).ok()
    if contact:
        before = Device(world.stack, _UnderHmacTime(device.account.name, "old"))
        before.account.salt = before.get_salt().ok()["salt"]
        before.logged_in().set_contact(contact).ok()
    world.stack.apply('[apps.old]\nscheme = "signed-time"\nmigration = true')
    return device


@MIGRATE.but(usual=True)
def migrate(world):
    mo = _waiting(world)
    password = mo.account.password
    assert moving.migrate(mo, "a wrong password").rc == 30001  # for a counter to clear
    effects = [(lambda: world.password_works(password, mo.account), False, True)]
    return Scene(moving.prepare(mo, password), effects=effects)


@MIGRATE.but(faults=False)
def migrate_to_the_key_of_another_password(world):
    """The contact is told."""
    mo = _waiting(world, world.contact)
    return Scene(moving.prepare(mo, mo.account.password))


@MIGRATE.but(faults=False)
def migrate_with_a_wrong_password(world):
    mo = _waiting(world)
    assert moving.migrate(mo, "a wrong password").rc == 30001
    return Scene(moving.prepare(mo, "a wrong password"), 30001)


@MIGRATE.but(faults=False)
def migrate_where_no_one_may(world):
    return Scene(world.named("migrate", sealed="AAAA..AAAA.AAAA.AAAA"), 40008)


@task("POST /migrate")
def client_migrate(joy):
    options = {"storage": joy.storage.of("old"), "transport": joy.transport, "clock": joy.clock}
    user_id = import_from_hmac_time(joy.stack, Client(URL, "old:hmac-time", **options), "mia")
    client = Client(URL, "old", migrate=True, **options)
    client.app()

    def act():
        assert client.login("mia", PASSWORD).user_id == user_id

    return act
