"""Reading the settings file, which needs no stack."""

import base64
import re
import tomllib
from pathlib import Path
from typing import Annotated, Literal

import msgspec
import pytest

from saltgate_admin import settings_file, stored_settings
from saltgate_admin.errors import BadRequest
from saltgate_admin.settings_file import declared, printing, reading
from saltgate_admin.settings_file.place import Place
from saltgate_auth.clock import Clock
from saltgate_auth.crypto.keys import Keys
from saltgate_auth.delivery.wording import BUILT_IN, Kind
from saltgate_auth.settings.apps import App, File
from saltgate_auth.settings.clients import Client
from saltgate_auth.settings.schema import Secret, Setting, Table

ROOT = Path(__file__).parents[2]
PAGE = (ROOT / "docs/settings.md").read_text()
KEYS = Keys(lambda: '{"root": "%s"}' % ("k" * 32), Clock())
SECRET = "s3cret-" * 5
ENVIRON = {"NOTES_WEB_SECRET": SECRET, "OLD_POOL_SECRET": "pool", "SHORT": "x" * 31}
PNG = b"\x89PNG\r\n\x1a\n" + bytes(20)
CLIENT = "[apps.a.clients.web]\n"
RESET = "[apps.a.messages.en.reset_code]\n"


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    made = tmp_path_factory.mktemp("settings")
    (made / "img").mkdir()
    for name in ("logo.png", "img/logo.jpg"):
        (made / name).write_bytes(PNG)
    (made / "big.png").write_bytes(PNG.ljust(32 * 1024 + 1))
    (made / "page.png").write_text("<html><script></script>")
    return made


@pytest.fixture
def parse(folder):
    def parse(text, parameter=(), **present):
        found = settings_file.parse(text, folder, ENVIRON, present, KEYS)
        stored_settings.check(found, dict(parameter))
        return found

    return parse


@pytest.fixture
def refusal(parse):
    def refusal(*given, **present):
        with pytest.raises(BadRequest) as caught:
            parse(*given, **present)
        return str(caught.value)

    return refusal


def test_the_example(parse):
    app = parse((ROOT / "examples/saltgate.toml").read_bytes())["com.example.app"]
    assert (app.name, app.sign_up, app.jwt_seconds) == ("Example Notes", "verified", 600)
    assert app.clients["notes-web"].logout_uris == ["https://notes.example.com/"]
    assert app.messages["en"]["register_code"].subject == "Welcome to {app}"


def test_the_page_has_every_message_and_its_examples_print_and_read_back(parse):
    assert [k for k in Kind if f"`{k}`" not in PAGE] == []
    examples = re.findall(r"```toml\n(.*?)```", PAGE, re.DOTALL)
    assert len(examples) > 3
    for example in examples:
        found = parse(example)
        printed = "\n".join(printing.as_lines(found))
        assert SECRET not in printed
        assert parse(printed, **found) == found


def test_what_a_terminal_would_act_on_is_printed_as_toml_escapes(parse):
    found = parse(f'[apps.a]\nname = "a\\u202eb 张"\n{RESET}text = "{{code}}\\n\\tbye"')
    printed = printing.as_lines(found)
    assert 'name = "a\\u202eb 张"' in printed
    assert parse("\n".join(printed)) == found
    found["a"].name = "Café 🦉"
    assert parse("\n".join(printing.as_lines(found, ascii_only=True)).encode("ascii")) == found


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-32"])
@pytest.mark.parametrize("newline", ["\n", "\r\n", "\r"])
def test_as_editors_save_it(parse, encoding, newline):
    text = '[apps.a]\nname = "Café"\nsign_up = " Invited"\n'.replace("\n", newline)
    assert parse(text.encode(encoding)) == {"a": App(name="Café", sign_up="invited")}


def test_values_as_people_write_them(parse):
    app = parse(
        "[apps.a]\ncolor = '0AF'\nlogo = 'img\\logo.jpg'\nlanguage = 'pt_BR'\n"
        "passkey_domain = 'Example.COM'\npasskey_origins = 'https://App.example.com:443/'\n"
        "[apps.a.messages.pt-BR.lock_on]\nsubject = 'Oi'\ntext = '{app}!'\n"
        "[apps.a.messages.zh-CN.lock_on]\nsubject = '你好'"
    )["a"]
    assert (app.color, app.language, app.passkey_domain) == ("#00aaff", "pt-br", "example.com")
    assert app.logo == f"data:image/png;base64,{base64.b64encode(PNG).decode()}"
    assert app.passkey_origins == ["https://app.example.com"]
    assert app.messages["zh-cn"]["lock_on"].text == BUILT_IN["zh"]["lock_on"].text


def test_an_omitted_scheme_stays(parse):
    found = parse("[apps.a]\n[apps.b]", a=App(scheme="hmac-time", name="Gone"))
    assert found == {"a": App(scheme="hmac-time"), "b": App(scheme="signed-time")}


def test_a_secret_is_stored_as_a_digest_and_kept_only_on_request(parse, refusal):
    app = parse(f"{CLIENT}secret_env = 'NOTES_WEB_SECRET'")["a"]
    assert app.clients["web"] == Client(secret_digest=KEYS.digest("client", "web", SECRET))
    assert parse(f"{CLIENT}keep_secret = true", a=app) == {"a": app}
    assert "Export UNSET, or write keep_secret" in refusal(f"{CLIENT}secret_env = 'UNSET'", a=app)
    assert "no such secret" in refusal("[apps.a.clients.other]\nkeep_secret = true", a=app)


@pytest.mark.parametrize("line", ["secret = '%s'", "secret_env = '%s'", "secret_env = %s"])
@pytest.mark.parametrize("secret", [SECRET, "abcdef0123456789" * 2])
def test_a_secret_in_the_wrong_place_is_not_repeated(refusal, line, secret):
    assert secret not in refusal(CLIENT + line % secret)


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ("[app.a]", "app: unknown key. Did you mean apps?"),
        ("name = 'x'", "name: unknown key. It belongs under a heading"),
        ("[apps]\nname = 'x'", "apps.name: is not an app"),
        ("[[apps]]\nname = 'x'", "single brackets"),
        ("[apps.com.example.app]\nname = 'x'", 'Did you mean [apps."com.example.app"]?'),
        ("[apps.a.clients.x.y]\nname = 'x'", 'Did you mean [apps.a.clients."x.y"]?'),
        ("[apps.'a b']", "a bundleId is"),
        ("[apps.a]\nsignUp = 'open'", "apps.a.signUp: unknown key. Did you mean sign_up?"),
        ("[apps.a]\ncolour = '#fff'", "Did you mean color?"),
        ("[apps.a.client.web]", "Did you mean clients?"),
        (
            "[apps.a]\nsign_up = 'invite'",
            'sign_up: "invite" is not a choice. Did you mean invited?',
        ),
        ("[apps.a]\nsecond_factor = true", "must be text in quotes, not true or false"),
        ("[apps.a]\nmigration = 'false'", "must be true or false, not text"),
        ("[apps.a]\njwt_seconds = true", "must be a whole number"),
        ("[apps.a]\njwt_seconds = 0", "must be from 10 to 86400"),
        ("[apps.a]\njwt_seconds = 86401", "must be from 10 to 86400"),
        ('[apps.a]\nname = "x\\nBcc: eve@example.com"', "must be one line"),
        ("[apps.a]\ncolor = 'red;}'", "a colour in hex"),
        ("[apps.a]\nhome_url = 'javascript:alert(1)'", "must start with https://"),
        ("[apps.a]\nlanguage = 'fr'", "no messages in fr"),
        ("[apps.a]\nsign_up = 'verified'\naccount_kind = 'name'", "must be email, phone"),
        ("[apps.a]\nlogo = 'lgo.png'", "there is no file"),
        ("[apps.a]\nlogo = 'big.png'", "over 32 KiB"),
        ("[apps.a]\nlogo = 'page.png'", "must be a PNG"),
        ("[apps.a]\nlogo = 'https://example.com/a.png'", "must be a file"),
        ("[apps.a]\npasskey_domain = 'https://example.com'", "bare domain"),
        (f"[apps.a]\npasskey_domain = '{'a.' * 126}com'", "bare domain"),
        ("[apps.a]\npasskey_domain = '127.0.0.1'", "or localhost"),
        ("[apps.a]\npasskey_domain = 'com'", "or localhost"),
        ("[apps.a]\npasskey_origins = ['https://a.example/x']", "mean https://a.example?"),
        ("[apps.a]\npasskey_origins = ['https://a.example?x']", "mean https://a.example?"),
        ("[apps.a]\npasskey_origins = ['https://a.example#x']", "mean https://a.example?"),
        ("[apps.a]\npasskey_origins = ['android:com.example']", "apk-key-hash"),
        ("[apps.a.cognito]\nregion = 'eu-west-1'", "cognito.client_id: is missing"),
        ("[apps.a.cognito]\nregion = 'evil.example/'\nclient_id = 'a'", "an AWS region"),
        (CLIENT, "needs redirect_uris"),
        (CLIENT + "redirect_uris = 'https://a/cb,https://b/cb'", "several addresses"),
        (CLIENT + "redirect_uris = ['https://a/cb?x=1;https://b/cb']", "several addresses"),
        (CLIENT + "logout_uris = 'https://a/cb, com.example:/cb'", "several addresses"),
        (CLIENT + "post_logout_redirect_uris = ['https://a/']", "Did you mean logout_uris?"),
        (CLIENT + "sign_out_urls = ['https://a/']", "Did you mean logout_uris?"),
        (CLIENT + "callback_urls = ['https://a/']", "Did you mean redirect_uris?"),
        (CLIENT + "redirect_uri = 'https://a.example/'", "Did you mean redirect_uris?"),
        (CLIENT + "secret_env = 'SHORT'", "at least 32 characters"),
        (CLIENT + "secret_env = 'SHORT'\nkeep_secret = true", "cannot go with"),
        ("[apps.a.clients.'a:b']\nredirect_uris = 'app:/x'", "a client_id is"),
        ("[apps.a.clients.a]\nredirect_uris = 'app:/x'", "may not be a bundleId"),
        (f"{CLIENT}redirect_uris='x:/'\n[apps.b.clients.web]\nredirect_uris='x:/'", "a has this"),
        (RESET + "text = 'Your code is {cod}'", "{cod} is not a placeholder of this text. Did"),
        (RESET + "text = '{code} {link}'", "{link} is not a placeholder"),
        (RESET + "text = '{code.__class__}'", "is not a placeholder"),
        (RESET + "text = 'No code'", "must have the placeholder {code}"),
        (RESET + "text = '{{code}}'", "stray brace"),
        (RESET + 'subject = "a\\r\\nb"', "must be one line"),
        ("[apps.a.messages.en.names]\nsubject = '{names}'", "not a placeholder of this subject"),
        (
            "[apps.a.messages.en.reset]\ntext = '{code}'",
            "unknown message. Did you mean reset_code?",
        ),
        ("[apps.a.messages.reset_code]\ntext = '{code}'", "The language comes first"),
        ("[apps.a.messages.fr.lock_on]\ntext = 'Oui'", "lock_on.subject: is missing"),
        ("[apps.a]\nname = “x”", "line 2, column 8). Use straight quotes"),
        ("[apps.a]\nmigration = True", "in lower case"),
        ("[apps.a]\nsign_up = open", "Put text in double quotes"),
        ('[apps.a]\nlogo = "img\\logo.png"', "single quotes"),
        ("[apps.a]\n[apps.a]", "once"),
        ("[apps.a]\nname = 'Café'".encode("cp1252"), "Line 2 of the settings is not UTF-8"),
        pytest.param("a = " + "[" * 5000, "too deep", id="deep"),
        pytest.param(" " * 2**20 + "#", "over 1 MiB", id="long"),
    ],
)
def test_a_mistake_gets_its_key_and_cause(refusal, text, words):
    assert words in refusal(text)


def test_one_run_names_every_mistake_in_safe_text(refusal):
    lines = refusal('[apps.a]\n"\\u001b[2J" = 1\nscheme = "x\\ny"\n[apps.b]\nname = 1').split("\n")
    assert len(lines) == 4
    assert "\x1b" not in "".join(lines)


@pytest.mark.parametrize(
    "uri",
    [
        "https://a.example/cb?x=1",
        "http://127.0.0.1/cb",
        "http://[::1]:5173/cb",
        "http://localhost:3000",
        "com.example.app:/cb",
        "exp://192.168.1.2:8081/--/cb",
    ],
)
def test_redirect_uris_are_kept_as_written(parse, uri):
    assert parse(f"{CLIENT}redirect_uris = ['{uri}']")["a"].clients["web"].redirect_uris == [uri]


def test_a_uri_past_the_limit_is_refused(refusal):
    assert "may have 2000" in refusal(f"{CLIENT}redirect_uris = ['https://a.example/{'x' * 2000}']")


@pytest.mark.parametrize("key", ["redirect_uris", "logout_uris"])
@pytest.mark.parametrize(
    "uri",
    [
        "http://a.example/cb",
        "http://localhost.a.example/cb",
        "http://127.0.0.1@a.example/",
        "https://me@a.example/",
        "https://a.example/cb#x",
        "https://a.example/*",
        "https://a.example\\.b.example/",
        "https://a.example/a b",
        "https://a.example:99999/",
        "https:///cb",
        "/cb",
        "localhost:3000/cb",
        "a.example:8443/cb",
        "htps://a.example/",
        "JavaScript:alert(1)",
        "data:text/html,x",
        "file:///etc/passwd",
    ],
)
def test_unsafe_redirect_uris_are_refused(refusal, key, uri):
    assert f"web.{key}: entry 1 must" in refusal(f"{CLIENT}{key} = ['{uri}']").replace(
        "has a host", "must"
    )


@pytest.mark.parametrize(
    "line", ["sign_up = 'verified'", "sign_up = 'invited'", "second_factor = 'required'"]
)
def test_a_restricted_app_may_not_be_in_the_parameter(parse, refusal, line):
    message = refusal(f"[apps.a]\n{line}", {"a": "signed-time", "b": "hmac-time"})
    assert 'PARAMETERS="Apps=b:hmac-time"' in message
    assert parse(f"[apps.a]\n{line}", {"b": "hmac-time"})["a"].is_restricted


def test_a_client_id_may_not_be_an_app_of_the_parameter(refusal):
    assert "a bundleId" in refusal(f"{CLIENT}redirect_uris = 'x:/'", {"web": "signed-time"})


def test_settings_too_big_for_one_item_are_refused():
    with pytest.raises(BadRequest, match="smaller logos"):
        stored_settings.check({f"a{n}": App(logo="x" * 40_000) for n in range(10)}, {})


class Hook(Table, kw_only=True):
    url: Annotated[str, Setting("", check="urls.web_url")]
    on: tuple[Literal["a", "b", "c"], ...] = ("a", "b")
    tries: Annotated[int, Setting("", 1, 5000)] = 1000
    headers: dict[str, str] = msgspec.field(default_factory=dict)
    secret: Annotated[str, Secret("")]
    old: Annotated[str | None, Secret("", key="old_secret")] = None


def test_a_new_table_needs_only_its_type():
    def read(given, present=None):
        at = Place(Path(), ENVIRON, KEYS, [], given, present)
        return reading.table(Hook, at), at.mistakes

    url = "https://a.example/"
    text = "on = ['a', 'B']\ntries = 1000\nheaders.x = 'y'\n"
    text += "secret_env = 'SHORT'\nold_secret_env = 'OLD_POOL_SECRET'"
    hook, _ = read(tomllib.loads(text) | {"url": url})
    plain = {"url": url, "headers": {"x": "y"}}
    assert msgspec.to_builtins(hook) == plain | {"secret": "x" * 31, "old": "pool"}
    printed = printing.as_tables(hook)
    assert printed == plain | {"keep_secret": True, "keep_old_secret": True}
    assert read(printed, hook) == (hook, [])
    assert read({"on": ["d"]})[1] == [
        "url: is missing.",
        'on: entry 1 "d" is not a choice. Use one of: a, b, c.',
        "secret_env: is missing.",
    ]


def test_no_default_is_stored_as_it_would_put_all_settings_in_the_later_format():
    def check(one):
        for part in one.parts:
            check(part)
        if issubclass(one.kind, Table):
            fields = declared.fields(one.kind)
            needed = {name: "" for name, _, default in fields if default is msgspec.NODEFAULT}
            assert msgspec.to_builtins(one.kind(**needed)) == needed, "Use a tuple or None."
            for _, field, _ in fields:
                check(field)

    check(declared.declared(File))
