"""Makes the template's tables, and does TTL's work on an endpoint that may not."""

from collections.abc import Mapping
from contextlib import suppress
from typing import Any


def create(dynamodb: Any, name: str, properties: Mapping[str, Any], *, with_ttl: bool) -> None:
    """Creates the table unless an earlier run did."""
    shape = {key: properties[key] for key in ("AttributeDefinitions", "KeySchema", "BillingMode")}
    with suppress(dynamodb.exceptions.ResourceInUseException):
        dynamodb.create_table(TableName=name, **shape)
        if with_ttl and (ttl := properties.get("TimeToLiveSpecification")):
            dynamodb.update_time_to_live(TableName=name, TimeToLiveSpecification=ttl)


def partitions_with(dynamodb: Any, name: str, sk: str) -> list[str]:
    pages = dynamodb.get_paginator("scan").paginate(
        TableName=name, FilterExpression="sk = :sk", ExpressionAttributeValues={":sk": {"S": sk}}
    )
    return [item["pk"]["S"] for page in pages for item in page["Items"]]


def sweep(dynamodb: Any, name: str, properties: Mapping[str, Any], now: float) -> int:
    """Deletes the table's expired items, and counts them."""
    if "TimeToLiveSpecification" not in properties:
        return 0
    expired = "#ttl < :now"
    terms = {
        "TableName": name,
        "ExpressionAttributeNames": {
            "#ttl": properties["TimeToLiveSpecification"]["AttributeName"]
        },
        "ExpressionAttributeValues": {":now": {"N": str(int(now))}},
    }
    swept = 0
    for page in dynamodb.get_paginator("scan").paginate(FilterExpression=expired, **terms):
        for item in page["Items"]:
            key = {
                part["AttributeName"]: item[part["AttributeName"]]
                for part in properties["KeySchema"]
            }
            # A request may have given the item a new life since the scan.
            with suppress(dynamodb.exceptions.ConditionalCheckFailedException):
                dynamodb.delete_item(Key=key, ConditionExpression=expired, **terms)
                swept += 1
    return swept
