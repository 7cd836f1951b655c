"""The stack, the example and the docs' template, before AWS's linters and checkov."""

import json
import re

import pytest

from saltgate_local import template
from tests.support import tools

STACK, NOTES = tools.ROOT / "template.yaml", tools.ROOT / "examples/notes/template.yaml"


@pytest.fixture
def rest_api(tmp_path):
    page = (tools.ROOT / "docs/authorizer.md").read_text()
    (text,) = re.findall(r"```yaml\n(AWSTemplateFormatVersion.*?)```", page, re.DOTALL)
    (tmp_path / "template.yaml").write_text(text)
    return tmp_path / "template.yaml"


@pytest.mark.parametrize("path", [STACK, NOTES], ids=["stack", "notes"])
def test_sam_validate_lint(path):
    assert "is a valid SAM Template" in tools.run(tools.SAM, "validate", "--lint", "-t", path)


def test_cfn_lint_with_its_informational_rules_too(rest_api):
    cfn_lint = tools.SAM.with_name("cfn-lint")
    assert tools.run(cfn_lint, "--include-checks", "I", "-t", STACK, NOTES, rest_api) == ""


def test_checkov():
    """The exceptions, each with its reason, are in .checkov.yaml."""
    command = [tools.TOOLS / "checkov/bin/checkov", "--config-file", ".checkov.yaml", "-o", "json"]
    # Relative, as checkov searches the path it is given for secrets too, and takes any run of
    # exactly 40 letters, digits and slashes for an AWS key.
    stack, notes = STACK.relative_to(tools.ROOT), NOTES.relative_to(tools.ROOT)
    report = tools.run(*command, "-f", stack, "-f", notes, CKV_SKIP_PACKAGE_UPDATE_CHECK="true")
    summary = json.loads(report)["summary"]
    assert (summary["failed"], summary["parsing_errors"]) == (0, 0)
    assert summary["passed"] > 50


def test_the_stack_is_within_cloudformations_and_iams_limits():
    plain = tools.transformed(template.load())
    assert len(plain["Resources"]) <= 500
    assert len(json.dumps(plain)) <= 1_000_000
    roles = [
        it["Properties"] for it in plain["Resources"].values() if it["Type"] == "AWS::IAM::Role"
    ]
    assert max(len(role["ManagedPolicyArns"]) for role in roles) <= 10


def test_a_guarded_api_may_call_the_exported_authorizer_and_caches_nothing(rest_api):
    export = template.load().document["Outputs"]["AuthorizerArn"]["Export"]["Name"]["Fn::Sub"]
    export = export.replace("${AWS::StackName}", "saltgate")
    for path, routes in ((NOTES, 3), (rest_api, 1)):
        resources = tools.transformed(template.load(path))["Resources"]
        body = resources["Api"]["Properties"]["Body"]
        authorizer = body["components"]["securitySchemes"]["Saltgate"]
        settings = authorizer["x-amazon-apigateway-authorizer"]
        assert (settings["type"], settings["authorizerResultTtlInSeconds"]) == ("request", 0)
        guards = [it["security"] for methods in body["paths"].values() for it in methods.values()]
        assert [guard for guard in guards if guard != [{"SaltgateJwt": []}]] == [
            [{"Saltgate": []}]
        ] * routes
        permission = resources["ApiSaltgateAuthorizerPermission"]["Properties"]
        imported = permission["FunctionName"]["Fn::ImportValue"]["Fn::Sub"]
        assert imported.replace("${SaltgateStack}", "saltgate") == export
        assert permission["SourceArn"]["Fn::Sub"][1]["__ApiId__"] == {"Ref": "Api"}
