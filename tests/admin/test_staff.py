"""`staff`, and what `find` and `upgrade` do for the console."""

from tests.support import staff
from tests.support.authenticator import set_totp
from tests.support.wire import Account, Device, all_items, new_user

SAM = "sam@example.com"


def test_staff_are_added_listed_and_removed(stack, admin, audit_lines):
    assert "no staff" in admin("staff", "list").ok().out
    assert admin("staff", "add", SAM, "--role", "viewer").code != 0  # Which app?
    assert admin("staff", "add", SAM, "--role", "viewer", "--app", "_staff").code != 0
    assert "/console" in admin("staff", "add", SAM, "--role", "viewer", "--app", "demo").ok().out
    sam = staff.Manager(stack, staff.take_up_invitation(Device(stack, Account(SAM, "_staff"))))
    set_totp(sam.device)
    sent = len(stack.outbox)
    admin("staff", "add", SAM.upper(), "--role", "admin", "--app", "demo-hmac").ok()
    assert len(stack.outbox) == sent

    listed = admin.json("staff", "list")["staff"]
    roles = [("demo", "viewer"), ("demo-hmac", "admin")]
    assert [(one["bundleId"], one["role"]) for one in listed] == roles
    assert [(one["bundleId"], one["role"]) for one in sam("GET /manage/me").ok()["apps"]] == roles
    assert sam("GET /manage/users").rc == 50001

    admin("staff", "remove", SAM, "--app", "demo").ok()
    assert sam("GET /manage/users", bundleId="demo").data == {"reason": "app"}
    assert admin("staff", "remove", SAM, "--app", "demo").code != 0
    admin("staff", "remove", SAM).ok()
    assert sam("GET /manage/users").rc == 40008
    assert sam.device.me().rc == 40003
    assert {"adminAddStaff", "adminRemoveStaff"} <= {line["event"] for line in audit_lines()}


def test_find_tells_the_history(admin, joy):
    for _ in range(3):
        joy.another().login("wrong")
    admin("disable", "joy", "--app", "demo").ok()
    lines = [
        " ".join(line.split()) for line in admin("find", "joy", "--app", "demo").out.splitlines()
    ]
    for words in (
        "A login was refused: the password was wrong. (3 times that day) an unknown device",
        "The account was disabled. operator",
    ):
        assert any(words in line for line in lines)


def test_older_accounts_are_listed_after_an_upgrade(stack, admin, joy):
    joy.with_token("profile", {"profile": {"name": "Larkspur"}}).ok()
    dynamodb = stack.client("dynamodb")
    for item in all_items(stack)["RowsTable"]:
        if item["pk"]["S"].startswith("directory#"):
            key = {"pk": item["pk"], "sk": item["sk"]}
            dynamodb.delete_item(TableName=stack.tables["RowsTable"], Key=key)
    dynamodb.delete_item(TableName=stack.tables["SaltsTable"], Key={"pk": {"S": "check"}})
    stack.services = stack.new_services(stack.services.clock)
    new_user(stack, "kim")
    viewer = staff.member(stack, "viewer")

    def said_to_be_incomplete():
        return [
            viewer(f"GET /manage/{what}").ok().get("incomplete") for what in ("users", "overview")
        ]

    assert (viewer.names(), said_to_be_incomplete()) == (["kim"], [True, True])
    assert admin.json("upgrade")["upgraded"] == 1
    assert (sorted(viewer.names()), said_to_be_incomplete()) == (["joy", "kim"], [None, None])
    assert viewer.names(search="larks") == ["joy"]
    assert admin.json("upgrade")["upgraded"] == 0
