"""A FastAPI backend that knows who is calling. Run it with `python examples/fastapi/app.py`."""

import os
from typing import Annotated

import uvicorn
from fastapi import Depends, FastAPI, HTTPException, Request

from saltgate import Caller, NotLoggedIn, Unavailable, Verifier

PORT = int(os.environ.get("PORT", "8000"))
API = os.environ.get("API_ORIGIN", f"http://127.0.0.1:{PORT}").rstrip("/")

app = FastAPI()
verifier = Verifier(
    os.environ.get("SALTGATE_URL", "http://127.0.0.1:8080"),
    os.environ.get("SALTGATE_APP", "demo"),
    os.environ.get("SALTGATE_CLIENT_ID"),
    os.environ.get("SALTGATE_CLIENT_SECRET"),
)


async def logged_in(request: Request) -> Caller:
    url = API + request.scope["raw_path"].decode()  # request.url trusts the Host header.
    try:
        return await verifier.check_async(request.method, url, request.headers)
    except NotLoggedIn as error:
        raise HTTPException(401, str(error), {"WWW-Authenticate": "Bearer"}) from None
    except Unavailable as error:
        raise HTTPException(503, str(error)) from None


LoggedIn = Annotated[Caller, Depends(logged_in)]


@app.get("/hello")
async def hello(caller: LoggedIn) -> dict[str, object]:
    return {"userId": caller.user_id, "roles": caller.roles}


@app.get("/admin")
async def admin(caller: LoggedIn) -> dict[str, str]:
    if "admin" not in caller.roles:
        raise HTTPException(403, "This needs the role admin.")
    return {"message": "Welcome, admin."}


if __name__ == "__main__":
    uvicorn.run(app, host="127.0.0.1", port=PORT)
