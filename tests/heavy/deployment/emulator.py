"""An AWS account on loopback: ministack, with IAM enforced. Its gaps are all mended here."""

import json
import os
import re
import signal
import subprocess
from contextlib import contextmanager, suppress

import boto3
import httpx

from tests.support import tools
from tests.support.dynamodb_local import free_port, wait_for_port


@contextmanager
def account(folder):
    port = free_port()
    aws = Account(f"http://127.0.0.1:{port}")
    settings = {
        "AUTH": "true",
        "BIND_HOST": "127.0.0.1",
        "GATEWAY_PORT": str(port),
        "SFTP_ENABLED": "0",
        "IOT_MTLS_ENABLED": "0",
        # As it starts, it would remove any ministack containers that it found.
        "DOCKER_HOST": f"unix://{folder}/no-docker",
        "PATH": str(tools.TOOLS / "ministack/bin"),
        "TMPDIR": str(folder),
    }
    with open(folder / "ministack.log", "w") as log:
        process = subprocess.Popen(
            [tools.TOOLS / "ministack/bin/ministack"],
            env=tools.DUMMY_AWS | aws.variables | settings,
            cwd=folder,
            stdout=log,
            stderr=log,
            start_new_session=True,  # so that its functions end with it
        )
        try:
            assert wait_for_port(port, process), (folder / "ministack.log").read_text()
            yield aws
        finally:
            with suppress(ProcessLookupError):
                os.killpg(process.pid, signal.SIGKILL)
            process.wait()


class Account:
    def __init__(self, url):
        self.url = url
        # "test" is ministack's root user.
        self.variables = {"AWS_ENDPOINT_URL": url, "AWS_ACCESS_KEY_ID": "test"}
        self.variables["AWS_SECRET_ACCESS_KEY"] = "test"
        self._session = boto3.Session("test", "test", region_name="us-east-1")

    def client(self, service):
        return self._session.client(service, endpoint_url=self.url)

    def resources(self, stack):
        listed = self.client("cloudformation").describe_stack_resources(StackName=stack)
        return {
            it["LogicalResourceId"]: it["PhysicalResourceId"] for it in listed["StackResources"]
        }

    def described(self, stack):
        """The stack's parameters and outputs, by name."""
        (found,) = self.client("cloudformation").describe_stacks(StackName=stack)["Stacks"]
        parameters = {it["ParameterKey"]: it["ParameterValue"] for it in found["Parameters"]}
        return parameters | {it["OutputKey"]: it["OutputValue"] for it in found["Outputs"]}

    def emails(self):
        reply = httpx.get(f"{self.url}/_ministack/ses/messages", trust_env=False)
        return [message for sent in reply.json()["messages"].values() for message in sent]

    def api_url(self, stack):
        """Gap: the API is here, while the stack's own output names a host of the real AWS."""
        return f"{self.url}/_aws/execute-api/{self.resources(stack)['Api']}"

    def make_routes(self, stack, lambda_authorizer=None):
        """Gap: it ignores the API's OpenAPI body, so this makes what the body describes."""
        gateway, made = self.client("apigatewayv2"), self.resources(stack)
        processed = self.client("cloudformation").get_template(
            StackName=stack, TemplateStage="Processed"
        )["TemplateBody"]
        body = processed["Resources"]["Api"]["Properties"]["Body"]
        api = {"ApiId": made["Api"]}
        guards = {
            name: self._authorizer(api, name, scheme, self.described(stack), lambda_authorizer)
            for name, scheme in body.get("components", {}).get("securitySchemes", {}).items()
        }
        for path, methods in body["paths"].items():
            for method, operation in methods.items():
                target = operation["x-amazon-apigateway-integration"]
                function = made[re.search(r"(\w+)\.Arn", json.dumps(target["uri"]))[1]]
                found = self.client("lambda").get_function_configuration(FunctionName=function)
                integration = gateway.create_integration(
                    IntegrationType="AWS_PROXY",
                    IntegrationUri=found["FunctionArn"],
                    PayloadFormatVersion=target["payloadFormatVersion"],
                    **api,
                )
                (guard,) = operation.get("security", [{None: []}])[0]
                gateway.create_route(
                    RouteKey=f"{method.upper()} {path}",
                    Target=f"integrations/{integration['IntegrationId']}",
                    **guards.get(guard, {}),
                    **api,
                )

    def _authorizer(self, api, name, scheme, parameters, function_arn):
        spec = scheme["x-amazon-apigateway-authorizer"]
        if jwt := spec.get("jwtConfiguration"):
            kind, source = "JWT", [spec["identitySource"]]
            audience = [parameters[entry["Ref"]] for entry in jwt["audience"]]
            issuer = parameters[jwt["issuer"]["Ref"]]
            terms = {"JwtConfiguration": {"Issuer": issuer, "Audience": audience}}
        else:
            kind, source = "REQUEST", spec["identitySource"]
            terms = {
                "AuthorizerUri": "arn:aws:apigateway:us-east-1:lambda:path/2015-03-31"
                f"/functions/{function_arn}/invocations",
                "AuthorizerPayloadFormatVersion": spec["authorizerPayloadFormatVersion"],
                "AuthorizerResultTtlInSeconds": spec["authorizerResultTtlInSeconds"],
                "EnableSimpleResponses": spec["enableSimpleResponses"],
            }
        made = self.client("apigatewayv2").create_authorizer(
            Name=name, AuthorizerType=kind, IdentitySource=source, **terms, **api
        )
        return {
            "AuthorizerId": made["AuthorizerId"],
            "AuthorizationType": "JWT" if jwt else "CUSTOM",
        }

    def set_stage_variable(self, stack, name, value):
        """For what `api_url` says, which an authorizer could not work out from the request."""
        gateway = self.client("apigatewayv2")
        stage = {"ApiId": self.resources(stack)["Api"], "StageName": "$default"}
        variables = gateway.get_stage(**stage)["StageVariables"]
        gateway.update_stage(StageVariables=variables | {name: value}, **stage)

    def widen_ses_statement(self, stack):
        """Gap: its IAM knows neither SES's identities nor the condition on the sender."""
        iam, arn = self.client("iam"), self.resources(stack)["SendMessagesPolicy"]
        version = iam.get_policy(PolicyArn=arn)["Policy"]["DefaultVersionId"]
        policy = iam.get_policy_version(PolicyArn=arn, VersionId=version)["PolicyVersion"][
            "Document"
        ]
        (statement,) = (it for it in policy["Statement"] if it["Action"] == ["ses:SendEmail"])
        statement["Resource"] = "*"
        statement.pop("Condition", None)
        iam.create_policy_version(
            PolicyArn=arn, PolicyDocument=json.dumps(policy), SetAsDefault=True
        )
