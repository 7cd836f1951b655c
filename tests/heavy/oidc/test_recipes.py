"""The web guide's recipes as pasted, but for their origins. Each app shows its user's id."""

import re
import shutil
import subprocess
import sys
import tempfile
from pathlib import Path

import pytest
from playwright.sync_api import expect

from saltgate_local.sample_apps import sample_apps
from saltgate_local.server import running
from saltgate_local.stack import Stack
from tests.heavy.oidc.provider import ROOT, SECRET, Provider, free_port, listening, log_in, press
from tests.server.oidc.roles import give_roles

GUIDE = (ROOT / "docs/guides/web-apps.md").read_text()
SECTIONS = dict(re.findall(r"^## (.*?)\n(.*?)(?=^## |\Z)", GUIDE, re.DOTALL | re.MULTILINE))
COOKIE = "for-this-test-only-32-characters"
SECRETS = {
    "NOTES_WEB_SECRET": SECRET,
    "COOKIE_PASSPHRASE": COOKIE,
    "OAUTH2_PROXY_CLIENT_SECRET": SECRET,
    "OAUTH2_PROXY_COOKIE_SECRET": COOKIE,
}
AROUND_FLASK = """
app.get("/user")(lambda: session.get("user_id") or redirect("/login"))
app.get("/", endpoint="home")(lambda: redirect("/user"))
app.run("127.0.0.1", int(os.environ["PORT"]))
"""
AROUND_OPENID_CLIENT = """
import { createServer } from "node:http";
const session = {};
createServer(async (request, response) => {
  if (request.url.startsWith("/callback")) await finishLogin(session, request);
  if (!session.userId) response.writeHead(303, { Location: (await startLogin(session)).href });
  response.end(session.userId);
}).listen(process.env.PORT, "127.0.0.1");
"""
EXPRESS = """
import express from "express";
const app = express();
%s
app.listen(process.env.PORT, "127.0.0.1");
"""
AFTER_AUTH_JS = """
import { getSession } from "@auth/express";
app.get("/user", async (request, response) => {
  const session = await getSession(request, auth);
  if (session) response.send(session.user.id);
  else response.redirect("/auth/signin?callbackUrl=/user");
});
"""
SINGLE_PAGE = """
app.use(express.static(process.env.FOLDER + "/public"));
app.use((_, response) => response.send('<body><script type="module" src="/page.js"></script>'));
"""
DJANGO_SETTINGS = """
import os
SECRET_KEY, ALLOWED_HOSTS, ROOT_URLCONF = os.environ["COOKIE_PASSPHRASE"], ["127.0.0.1"], "urls"
FILE = os.environ["FOLDER"] + "/db"
DATABASES = {"default": {"ENGINE": "django.db.backends.sqlite3", "NAME": FILE}}
INSTALLED_APPS = [f"django.contrib.{it}" for it in ("auth", "contenttypes", "sessions", "messages")]
MIDDLEWARE = [
    "django.contrib.sessions.middleware.SessionMiddleware",
    "django.middleware.csrf.CsrfViewMiddleware",
    "django.contrib.auth.middleware.AuthenticationMiddleware",
    "django.contrib.messages.middleware.MessageMiddleware",
]
TEMPLATES = [{
    "BACKEND": "django.template.backends.django.DjangoTemplates",
    "APP_DIRS": True,
    "OPTIONS": {"context_processors": ["django.template.context_processors.request"]},
}]
"""
DJANGO_URLS = """
from django.contrib.auth.decorators import login_required
from django.http import HttpResponse
from django.urls import include, path
show = login_required(lambda request: HttpResponse(request.user.%s))
urlpatterns = [path("user", show), path("%s", include("%s"))]
"""
DJANGO_MAIN = """
import os, django
from django.core.management import call_command
os.environ["DJANGO_SETTINGS_MODULE"] = "settings"
django.setup()
call_command("migrate", verbosity=0)
call_command("runserver", "127.0.0.1:" + os.environ["PORT"], use_reloader=False)
"""


def script(folder, name, text):
    (folder / name).write_text(text)
    return [sys.executable if name.endswith(".py") else "node", folder / name]


def django(folder, section, settings, user_id):
    urls, prefix = re.search(r"`(\w+\.urls)` under `(.*?)`", SECTIONS[section]).groups()
    (folder / "settings.py").write_text(DJANGO_SETTINGS + settings)
    (folder / "urls.py").write_text(DJANGO_URLS % (user_id, prefix, urls))
    return script(folder, "main.py", DJANGO_MAIN)


def authlib(folder, code):
    return script(folder, "app.py", code + AROUND_FLASK)


def allauth(folder, settings):
    return django(folder, "django-allauth", settings, "socialaccount_set.get().uid")


def mozilla(folder, settings, backend):
    (folder / "backend.py").write_text(backend)
    return django(folder, "mozilla-django-oidc", settings, "username")


def auth_js(folder, code):
    return script(folder, "app.mjs", EXPRESS % (code + AFTER_AUTH_JS))


def openid_client(folder, code):
    options = re.search(r"`(\{ execute.*?)`", GUIDE)[1]
    code = code.replace("secret);", f"secret, undefined, {options});")
    return script(folder, "app.mjs", code + AROUND_OPENID_CLIENT)


def apache(folder, code):
    basics = Path(__file__).with_name("httpd.conf").read_text().partition("\nOIDC")[0]
    (folder / "httpd.conf").write_text(f"{basics}\n{code}")
    program = shutil.which("apache2") or "/usr/sbin/apache2"
    return [program, "-DFOREGROUND", "-f", folder / "httpd.conf"]


def oauth2_proxy(folder, config):
    address = re.search(r'redirect_url = "http://(.*?)/', config)[1]
    config, count = re.subn(r"upstreams = .*", f'upstreams = ["file://{folder}/#/"]', config)
    assert count == 1
    (folder / "proxy.cfg").write_text(config)
    program = ROOT / ".tools/oauth2-proxy/bin/oauth2-proxy"
    return [program, "--config", folder / "proxy.cfg", "--http-address", address]


def oidc_client_ts(folder, code):
    # Each visit renews the tokens, which works only by the refresh token.
    shown = "if (user) document.body.append((await users.signinSilent()).profile.sub);"
    (folder / "page.js").write_text(code + shown)
    esbuild = [folder / "node_modules/.bin/esbuild", "page.js", "--bundle", "--format=esm"]
    subprocess.run([*esbuild, "--outdir=public"], cwd=folder, check=True)
    return script(folder, "app.mjs", EXPRESS % SINGLE_PAGE)


RECIPES = {
    "Authlib": authlib,
    "django-allauth": allauth,
    "mozilla-django-oidc": mozilla,
    "Auth.js": auth_js,
    "openid-client": openid_client,
    "Apache": apache,
    "oauth2-proxy": oauth2_proxy,
    "oidc-client-ts": oidc_client_ts,
}


@pytest.fixture(scope="module")
def provider():
    with Stack({"AddressLimit": 10_000, "CorsOrigins": "*"}) as stack, running(stack) as url:
        yield Provider(stack, url)


def blocks(section):
    return re.findall(r"```\w+\n(.*?)```", SECTIONS[section], re.DOTALL)


def callback(section):
    return re.search(r"callback is\s`(.*?)`", SECTIONS[section])[1]


def test_every_recipe_is_run_and_the_demo_clients_take_its_callback(provider):
    assert {name for name in SECTIONS if blocks(name)} == {"Register your app", *RECIPES}
    clients = sample_apps(provider.stack.services.keys)["demo"].clients
    for client in (clients["demo-public"], clients["demo-web"]):
        assert {f"http://localhost{callback(name)}" for name in RECIPES} <= {*client.redirect_uris}


@pytest.mark.parametrize("library", RECIPES)
def test_a_recipe_logs_a_user_in(provider, page, library):
    port = free_port()

    def local(text):
        text = text.replace("https://auth.example.com", provider.url)
        return text.replace("https://notes.example.com", f"http://127.0.0.1:{port}")

    settings = blocks("Register your app")[0].replace("/callback", callback(library))
    if library == "oidc-client-ts":
        settings = re.sub("secret_env.*", "", settings)
    provider.stack.apply(local(settings).replace('"com.example.app"', "demo"), SECRETS)
    name, device = provider.member()
    user_id = device.me().user_id
    give_roles(provider.stack, user_id, ["staff"])
    # Not tmp_path, which Apache's workers could not read.
    with tempfile.TemporaryDirectory() as folder:
        Path(folder).chmod(0o755)
        Path(folder, "user").write_text(user_id)
        Path(folder, "user").chmod(0o644)
        Path(folder, "node_modules").symlink_to(ROOT / "clients/js/node_modules")
        app = RECIPES[library](Path(folder), *map(local, blocks(library)))
        with listening(app, port, PORT=str(port), FOLDER=folder, **SECRETS) as url:
            page.goto(f"{url}/user", wait_until="commit")
            if library == "Auth.js":
                press(page, "Sign in with saltgate")
            if library == "django-allauth":
                page.get_by_role("link", name="saltgate").click()
                press(page, "Continue")
            log_in(page, name)
            expect(page.locator("body")).to_have_text(user_id)
            second_tab = page.context.new_page()
            second_tab.goto(f"{url}/user")
            expect(second_tab.locator("body")).to_have_text(user_id)
            assert [it.client_id for it in device.sessions()].count("notes-web") == 1
