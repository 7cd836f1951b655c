"""What saltgate calls: a hook at sign-up, a hook that sends texts, and a webhook."""

import os
from typing import Annotated, Any

import httpx
import uvicorn
from fastapi import Depends, FastAPI, HTTPException, Request
from standardwebhooks import Webhook, WebhookVerificationError

app = FastAPI()
webhook = Webhook(os.environ["HOOK_SECRET"])


async def signed(request: Request) -> Any:
    try:
        return webhook.verify(await request.body(), dict(request.headers))
    except WebhookVerificationError:
        raise HTTPException(401, "The signature is wrong.") from None


Signed = Annotated[Any, Depends(signed)]


@app.post("/hooks/sign-up")
async def before_sign_up(call: Signed) -> dict[str, object]:
    if (call["data"]["account"] or "").lower().endswith("@example.net"):
        return {"refuse": "Please use your work address."}
    return {"metadata": {"plan": "trial"}}


@app.post("/hooks/text")
async def send_message(call: Signed) -> None:
    """Shape this request as your SMS service wants it. An error here is 20002 for the user."""
    message = call["data"]
    if not (url := os.environ.get("SMS_URL")):
        print(f"Text to {message['to']}: {message['text']}", flush=True)
        return
    async with httpx.AsyncClient(timeout=2) as http:
        reply = await http.post(
            url,
            headers={"Authorization": f"Bearer {os.environ['SMS_KEY']}"},
            json={"phone": message["to"], "template": message["kind"], "text": message["text"]},
        )
    reply.raise_for_status()


@app.post("/events")
async def events(event: Signed) -> None:
    """An event may come twice, so whatever this does must be safe to repeat."""
    print(f"{event['type']}: {event['data'].get('userId')}", flush=True)


if __name__ == "__main__":
    uvicorn.run(app, host="127.0.0.1", port=int(os.environ.get("PORT", "8001")))
