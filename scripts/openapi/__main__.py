"""`python -m scripts.openapi` writes openapi.yaml."""

from saltgate_local.template import ROOT

from .document import as_yaml, build

(ROOT / "openapi.yaml").write_text(as_yaml(build()), encoding="utf-8", newline="\n")
