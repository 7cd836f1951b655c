"""Each route with nothing cached, which also shows the permission test all that it calls."""


def test_every_step_works_in_a_new_container(stack, bound, browser):
    def cold():
        stack.services = stack.new_services(stack.services.clock)
        return bound

    hint = bound.log_in(browser)["id_token"]
    first = bound.tokens["refresh_token"]
    assert cold().authorize(id_token_hint=hint).config["mode"] == "authorize"
    assert cold().approve(browser, id_token_hint=hint).rc == 0
    code = bound.code(browser)
    second = cold().redeem(code).ok()
    assert cold().userinfo().ok() == {"sub": browser.session["userId"]}

    cold().revoke(second["access_token"]).ok()
    assert bound.refresh(second["refresh_token"]).error == (400, "invalid_grant")
    assert bound.refresh(first).status == 200
    assert cold().end_session(id_token_hint=hint).config["confirm"] is False
    assert bound.refresh().error == (400, "invalid_grant")
