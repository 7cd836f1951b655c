"""Private notes. An authorizer has checked the caller before a request gets here."""

import base64
import json
import os
import secrets
import time
from functools import cache
from typing import Any

import boto3

MAX_NOTE_BYTES = 10_000
PAGE_SIZE = 100


def handler(event: dict[str, Any], context: object) -> dict[str, Any]:
    if event.get("detail-type") == "account.deleted":
        return delete_all_notes(event["detail"]["userId"])
    # Key your data by userId: it never changes, and is never given to another account.
    match event["requestContext"]["authorizer"]:
        case {"lambda": {"userId": user_id}}:
            pass
        # A JWT with `cnf` is bound to a key, and the gateway has not checked a proof by it.
        case {"jwt": {"claims": claims}} if "cnf" not in claims:
            user_id = claims["sub"]
        case _:
            return reply(401, {"message": "Unauthorized"})
    match event["routeKey"]:
        case "GET /notes" | "GET /jwt/notes":
            return list_notes(user_id, event.get("queryStringParameters", {}).get("after"))
        case "POST /notes":
            return add_note(user_id, event)
        case "DELETE /notes/{noteId}":
            return delete_note(user_id, event["pathParameters"]["noteId"])
    return reply(404, {"message": "Not Found"})


def list_notes(user_id: str, after: str | None) -> dict[str, Any]:
    page = dynamodb().query(
        TableName=os.environ["NOTES_TABLE"],
        KeyConditionExpression="userId = :user",
        ExpressionAttributeValues={":user": {"S": user_id}},
        ConsistentRead=True,
        Limit=PAGE_SIZE,
        **({"ExclusiveStartKey": key(user_id, after)} if after else {}),
    )
    notes = [{"noteId": item["noteId"]["S"], "text": item["text"]["S"]} for item in page["Items"]]
    following = notes[-1]["noteId"] if "LastEvaluatedKey" in page else None
    return reply(200, {"notes": notes, "after": following})


def add_note(user_id: str, event: dict[str, Any]) -> dict[str, Any]:
    try:
        body = event.get("body", "")
        text = json.loads(base64.b64decode(body) if event["isBase64Encoded"] else body)["text"]
        size = len(text.encode())
    except (ValueError, LookupError, TypeError, AttributeError, RecursionError):
        return reply(400, {"message": 'Send JSON like {"text": "Buy milk"}.'})
    if size > MAX_NOTE_BYTES:
        return reply(413, {"message": f"A note holds at most {MAX_NOTE_BYTES} bytes."})
    note_id = f"{time.time_ns():016x}{secrets.token_hex(4)}"  # sorts oldest first
    item = key(user_id, note_id) | {"text": {"S": text}}
    dynamodb().put_item(TableName=os.environ["NOTES_TABLE"], Item=item)
    return reply(201, {"noteId": note_id})


def delete_note(user_id: str, note_id: str) -> dict[str, Any]:
    deleted = dynamodb().delete_item(
        TableName=os.environ["NOTES_TABLE"], Key=key(user_id, note_id), ReturnValues="ALL_OLD"
    )
    if deleted.get("Attributes"):
        return reply(200, {})
    return reply(404, {"message": "You have no such note."})


def delete_all_notes(user_id: str) -> dict[str, Any]:
    """An event may come twice, and a failed run is tried again. Neither does any harm."""
    pages = (
        dynamodb()
        .get_paginator("query")
        .paginate(
            TableName=os.environ["NOTES_TABLE"],
            KeyConditionExpression="userId = :user",
            ExpressionAttributeValues={":user": {"S": user_id}},
            ProjectionExpression="userId, noteId",
            ConsistentRead=True,
        )
    )
    for page in pages:
        for note in page["Items"]:
            dynamodb().delete_item(TableName=os.environ["NOTES_TABLE"], Key=note)
    return {}


def key(user_id: str, note_id: str) -> dict[str, dict[str, str]]:
    return {"userId": {"S": user_id}, "noteId": {"S": note_id}}


def reply(status: int, content: object) -> dict[str, Any]:
    headers = {"content-type": "application/json", "cache-control": "no-store"}
    return {"statusCode": status, "headers": headers, "body": json.dumps(content)}


@cache
def dynamodb() -> Any:
    return boto3.client("dynamodb")
