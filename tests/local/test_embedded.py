"""Where the embedded services do more than hand a call to moto."""

import hashlib
import sqlite3
from contextlib import closing

import pytest
from botocore.exceptions import ClientError
from cryptography.hazmat.primitives import hashes, serialization
from cryptography.hazmat.primitives.asymmetric import padding

from saltgate_local.embedded import dynamodb, kms
from saltgate_local.stack import Stack


def filled(stack, count):
    client, table = stack.client("dynamodb"), stack.tables["TokensTable"]
    keys = [{"pk": {"S": f"user {n // 3}"}, "sk": {"S": f"session {n % 3}"}} for n in range(count)]
    client.batch_write_item(RequestItems={table: [{"PutRequest": {"Item": key}} for key in keys]})
    return client, table, keys


def test_a_scan_reads_each_item_once_whatever_is_deleted_behind_it(stack, monkeypatch):
    client, table, keys = filled(stack, 25)
    assert client.describe_table(TableName=table)["Table"]["ItemCount"] == 25
    decoded, decode = [], dynamodb._decode
    monkeypatch.setattr(dynamodb, "_decode", lambda text: decoded.append(text) or decode(text))
    found, pages = [], 0
    for page in client.get_paginator("scan").paginate(TableName=table, Limit=4):
        found, pages = found + page["Items"], pages + 1
        client.delete_item(TableName=table, Key=page["Items"][-1])
    assert (found, pages) == (keys, 7)
    assert len(decoded) == 25 + pages  # so its time is linear


def test_a_filter_and_segments_lose_nothing_between_pages(stack):
    client, table, _ = filled(stack, 24)
    terms = {
        "FilterExpression": "sk = :sk",
        "ExpressionAttributeValues": {":sk": {"S": "session 2"}},
    }
    found = [
        item["pk"]["S"]
        for segment in range(2)
        for page in client.get_paginator("scan").paginate(
            TableName=table, Limit=2, Segment=segment, TotalSegments=2, **terms
        )
        for item in page["Items"]
    ]
    assert sorted(found) == [f"user {n}" for n in range(8)]


def test_a_batch_read_that_dynamodb_would_refuse_is_refused(stack):
    client, table, keys = filled(stack, 2)
    many = [{"pk": {"S": "a"}, "sk": {"S": str(number)}} for number in range(101)]
    for wanted in (keys * 2, many):
        with pytest.raises(ClientError, match="ValidationException"):
            client.batch_get_item(RequestItems={table: {"Keys": wanted}})


def test_a_read_does_not_wait_for_another_process_that_writes(tmp_path):
    with Stack(data_dir=tmp_path) as stack:
        client, table, keys = filled(stack, 3)
        with closing(sqlite3.connect(tmp_path / "saltgate.db", isolation_level=None)) as other:
            other.execute("BEGIN IMMEDIATE")
            assert client.scan(TableName=table)["Items"] == keys
            read = client.batch_get_item(RequestItems={table: {"Keys": keys[:1]}})
            assert read["Responses"][table] == keys[:1]


def sign(stack, message, **terms):
    key_id = stack.environ["SIGNING_KEYS"]
    return stack.client("kms").sign(
        KeyId=key_id, Message=message, SigningAlgorithm=kms.ALGORITHM, **terms
    )["Signature"]


def test_a_signing_key_outlasts_a_restart_and_signs_a_digest_as_its_message(tmp_path):
    with Stack(data_dir=tmp_path) as stack:
        der = stack.client("kms").get_public_key(KeyId=stack.environ["SIGNING_KEYS"])["PublicKey"]
    with Stack(data_dir=tmp_path) as stack:
        signature = sign(stack, b"claims")
        assert sign(stack, hashlib.sha256(b"claims").digest(), MessageType="DIGEST") == signature
    public = serialization.load_der_public_key(der)
    public.verify(signature, b"claims", padding.PKCS1v15(), hashes.SHA256())


def test_kms_refuses_what_aws_refuses(stack):
    with pytest.raises(ClientError, match="ValidationException"):
        sign(stack, bytes(4097))
    with pytest.raises(ClientError, match="NotFoundException"):
        stack.client("kms").get_public_key(KeyId="secret")  # the name of another stored fact


def test_the_outbox_has_every_part_of_an_email(stack):
    body = {"Text": {"Data": "你好"}, "Html": {"Data": "<p>你好</p>"}}
    stack.client("ses").send_email(
        Source="Notes <notes@example.com>",
        Destination={"ToAddresses": ["joy@example.com"]},
        Message={"Subject": {"Data": "Hello"}, "Body": body},
    )
    assert stack.outbox == [
        {"to": "joy@example.com", "text": "你好", "subject": "Hello", "html": "<p>你好</p>"}
    ]
