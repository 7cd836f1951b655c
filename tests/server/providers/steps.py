from tests.support.wire import all_items

JOY = {"email": "joy@example.org", "email_verified": True}
TYPES = ["oidc", "google", "apple", "microsoft", "github", "facebook", "wechat"]


def log_in(device, offer, **fields):
    """To the end, with no contact if the provider's is not trusted."""
    answer = device.call("login", {"bundleId": device.account.app, "provider": offer, **fields})
    if answer.rc == 40009:
        answer = device.call("login", {"attempt": answer.data["attempt"], "skip": True})
    if answer.rc == 0:
        device.session = answer.data
    return answer


def is_refused(answer):
    return (answer.rc, answer.data) == (40005, {"reason": "provider"})


def has_no_account(stack):
    return all_items(stack)["UsersTable"] == []


def causes(lines):
    return [line["cause"] for line in lines if line.get("message") == "failure"]
