"""The hosted page. tests/server/test_page.py has its outages."""

from tests.support.scenario import Scene, usual


@usual("GET /", faults=False)
def the_page(world):
    def check(data):
        assert data["text"].lower().startswith("<!doctype html>")

    return Scene(world.http("GET", "/?bundleId=demo"), check_data=check)


@usual("GET /console", faults=False)
def the_console(world):
    def check(data):
        assert "<title>saltgate console</title>" in data["text"]

    return Scene(world.http("GET", "/console"), check_data=check)


@usual("GET /page/{file}", faults=False)
def a_file_that_is_not_there(world):
    return Scene(world.http("GET", "/page/none"), 404)


@usual("GET /{stray+}", faults=False)
def an_address_that_is_not_there(world):
    return Scene(world.http("GET", "/none"), 404)
