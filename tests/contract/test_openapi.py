from scripts.openapi.document import as_yaml, build
from tests.contract.pages import ROOT


def test_openapi_yaml_is_what_the_handlers_types_give():
    is_fresh = (ROOT / "openapi.yaml").read_text(encoding="utf-8") == as_yaml(build())
    assert is_fresh, "Run `.venv/bin/python -m scripts.openapi`, and commit the file."
