"""A server-rendered web app that logs its users in through saltgate, with Flask and Authlib."""

import argparse
import os
import secrets
import time
from typing import Any

import flask
import requests
from authlib.integrations.flask_client import OAuth, OAuthError

ISSUER = os.environ.get("SALTGATE_URL", "http://127.0.0.1:8080").rstrip("/")

app = flask.Flask(__name__)
app.config.update(SECRET_KEY=secrets.token_hex(), SESSION_COOKIE_SAMESITE="Lax")
saltgate = OAuth(app).register(
    "saltgate",
    server_metadata_url=f"{ISSUER}/.well-known/openid-configuration",
    client_id=os.environ.get("CLIENT_ID", "demo-web"),
    client_secret=os.environ.get("CLIENT_SECRET", "demo-web-secret-for-local-use-only"),
    client_kwargs={"scope": "openid profile email", "code_challenge_method": "S256"},
)

EXPIRED = "This login has expired or was used before. Please log in again."
PROBLEMS = {
    "access_denied": "You cancelled the login.",
    "invalid_grant": EXPIRED,
    "mismatching_state": EXPIRED,
}

# Flask's cookie is signed but readable, so it holds only a random key to the tokens.
tokens: dict[str, dict[str, Any]] = {}


@app.get("/")
def home() -> str:
    return flask.render_template("home.html", user=current_user())


@app.get("/login")
def log_in() -> Any:
    return saltgate.authorize_redirect(flask.url_for("callback", _external=True))


@app.get("/callback")
def callback() -> Any:
    token = saltgate.authorize_access_token()
    flask.session["key"] = key = secrets.token_urlsafe()
    tokens[key] = token
    return flask.redirect("/")


@app.post("/logout")
def log_out() -> Any:
    token = tokens.pop(flask.session.pop("key", ""), None)
    if token is None:
        return flask.redirect("/")
    endpoint = saltgate.load_server_metadata()["end_session_endpoint"]
    back = flask.url_for("home", _external=True)
    asked = {"id_token_hint": token["id_token"], "post_logout_redirect_uri": back}
    # A form, since a URL would leave the ID token's name and address in histories and logs.
    page = flask.render_template("logout.html", endpoint=endpoint, fields=asked)
    return page, {"Cache-Control": "no-store"}


def current_user() -> dict[str, Any] | None:
    """Asks saltgate each time, so that a session ended there is over here too."""
    key = flask.session.get("key", "")
    if key not in tokens:
        return None
    try:
        if tokens[key]["expires_at"] < time.time() + 90:
            tokens[key] = saltgate.fetch_access_token(
                grant_type="refresh_token", refresh_token=tokens[key]["refresh_token"]
            )
        return dict(saltgate.userinfo(token=tokens[key]))
    except OAuthError as refusal:
        if refusal.error != "invalid_grant":
            raise
    except requests.HTTPError as failure:
        if failure.response is None or failure.response.status_code != 401:
            raise
    tokens.pop(key, None)
    return None


@app.errorhandler(OAuthError)
def refused(error: OAuthError) -> tuple[str, int]:
    app.logger.warning("The login did not finish: %r", error)
    problem = PROBLEMS.get(error.error, "The login did not finish. Please try again later.")
    return flask.render_template("home.html", problem=problem), 400


@app.errorhandler(requests.RequestException)
def unreachable(error: requests.RequestException) -> tuple[str, int]:
    problem = f"saltgate is not answering at {ISSUER}. Start it with `make serve`, and reload."
    return flask.render_template("home.html", problem=problem), 503


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--port", type=int, default=8002)
    app.run("127.0.0.1", parser.parse_args().port)
