"""Changing and resetting the password, and deleting the account."""

from tests.client.network import APPS, PASSWORD
from tests.support.client_world import assert_logged_out
from tests.support.rows import Notes
from tests.support.scenario import EITHER_SCHEME, Scene, rare, scenario, task, usual
from tests.support.wire import new_user
from tests.support.world import NEW_PASSWORD


@usual("POST /changePassword")
def change_password(world):
    credential = world.account.credential(NEW_PASSWORD, "newPassword")
    effects = [world.ends(world.browser), world.stays(world.laptop), world.replaces_password()]
    return Scene(world.with_password("changePassword", **credential), effects=effects)


@rare("POST /changePassword", apps=("demo-hmac",))
def change_a_password_that_is_sent(world):
    return change_password(world)


@usual("POST /deleteAccount")
def delete_account(world):
    world.laptop.ticket("reset")
    Notes(world.laptop).put("note", "a row to tidy away, like that ticket")
    request = world.with_password("deleteAccount")
    again = world.account.named | world.account.credential(NEW_PASSWORD)
    name_is_free = (lambda: world.stranger.call("register", again).rc, 10001, 0)
    # The token is tried last, against the new account of the same name.
    return Scene(request, effects=[name_is_free, world.ends(world.browser)])


@scenario("POST /deleteAccount")
def delete_account_with_a_wrong_password(world):
    return Scene(world.with_password("deleteAccount", "wrong"), 30001, [world.stays(world.browser)])


@rare("POST /deleteAccount", apps=EITHER_SCHEME)
def delete_one_of_two_accounts_of_a_contact(world):
    twin = new_user(world.stack, "Her twin sister", world.account.app)
    twin.set_contact(world.contact).ok()
    return Scene(world.with_password("deleteAccount"), effects=[world.stays(twin)])


@usual("POST /resetPassword")
def reset_password(world):
    credential = world.account.credential(NEW_PASSWORD, "newPassword")
    request = world.named("resetPassword", ticket=world.stranger.ticket("reset"), **credential)
    return Scene(request, effects=[world.ends(world.browser), world.replaces_password()])


@rare("POST /resetPassword", apps=("demo-hmac",))
def reset_a_password_that_is_sent(world):
    return reset_password(world)


@scenario("POST /resetPassword")
def reset_password_with_a_void_ticket(world):
    ticket = world.stranger.ticket("reset")
    world.laptop.change_password("third password").ok()
    request = world.named("resetPassword", ticket=ticket, **world.account.credential(NEW_PASSWORD))
    return Scene(request, 40005, [world.stays(world.laptop)])


@task("POST /changePassword", APPS)
def client_change_password(joy):
    def act():
        joy.laptop.change_password(PASSWORD, NEW_PASSWORD)
        assert_logged_out(joy.phone)
        joy.laptop.login("joy", NEW_PASSWORD)

    return act


@task("POST /resetPassword", APPS)
def client_reset_password(joy):
    joy.tablet.verify_code("joy", "reset", joy.recovery_code())

    def act():
        joy.tablet.reset_password("joy", NEW_PASSWORD)
        assert_logged_out(joy.laptop)
        joy.tablet.login("joy", NEW_PASSWORD)

    return act


@task("POST /deleteAccount", APPS)
def client_delete_account(joy):
    def act():
        joy.laptop.delete_account(PASSWORD)
        assert joy.tablet.register("joy", NEW_PASSWORD) != joy.on_laptop.user_id

    return act
