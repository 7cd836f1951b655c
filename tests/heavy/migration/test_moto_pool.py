"""From a pool on moto, read directly, to a login."""

import boto3
import pytest
from moto import mock_aws

from saltgate_auth.migration import cognito
from tests.migration.moving import migrate

PASSWORD = "Old-passw0rd!"


@pytest.fixture
def idp(site):
    with mock_aws(config={"core": {"reset_boto3_session": False}}):
        cognito.pool_client.cache_clear()
        yield boto3.Session().client("cognito-idp", region_name="eu-west-1")
    cognito.pool_client.cache_clear()


def test_a_pool_is_read_page_by_page_and_asked_about_passwords(site, idp):
    pool = {"UserPoolId": idp.create_user_pool(PoolName="old")["UserPool"]["Id"]}
    flows = ["ALLOW_USER_PASSWORD_AUTH"]
    made = idp.create_user_pool_client(**pool, ClientName="moving", ExplicitAuthFlows=flows)
    for number in range(61):
        address = {"email": f"{number}@example.com", "email_verified": "true"}
        attributes = [{"Name": name, "Value": value} for name, value in address.items()]
        idp.admin_create_user(**pool, Username=f"user{number}", UserAttributes=attributes)
    idp.admin_set_user_password(**pool, Username="user60", Password=PASSWORD, Permanent=True)
    listed = idp.admin_get_user(**pool, Username="user60")["UserAttributes"]
    subject = next(one["Value"] for one in listed if one["Name"] == "sub")
    site.apply(
        "[apps.demo]\nmigration = true\n[apps.demo.cognito]\nregion = 'eu-west-1'\n"
        f"client_id = '{made['UserPoolClient']['ClientId']}'"
    )

    result = site.admin.json("import", pool["UserPoolId"], "--app", "demo")
    assert (result["imported"], result["passwords"]["checked by the Cognito pool"]) == (61, 1)
    device = site.device("user60")
    assert migrate(device, "wrong").rc == 30001
    migrate(device, PASSWORD).ok()
    assert device.logged_in().me().ok()["userId"] == subject
    assert "no pool" in site.admin("import", "eu-west-1_Missing", "--app", "demo").err
