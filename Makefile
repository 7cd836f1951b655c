# Every target installs what it needs from the pins in requirements/, into .venv/ and .tools/.

PYTHON ?= python3
STACK := saltgate
# The settings file that `make deploy` applies, if not saltgate.toml.
SETTINGS :=
BIN := .venv/bin
INSTALL := $(BIN)/uv pip install --quiet --compile-bytecode
# Put first on PATH for `sam build`, which looks there for Lambda's version of Python.
LAMBDA_PYTHON := .tools/python3.13/bin
FOR_SAM := PATH="$(CURDIR)/$(LAMBDA_PYTHON):$$PATH" SAM_CLI_TELEMETRY=0
# No check may reach a real AWS account.
NO_AWS := env -u AWS_PROFILE -u AWS_SESSION_TOKEN AWS_ACCESS_KEY_ID=testing \
	AWS_SECRET_ACCESS_KEY=testing AWS_DEFAULT_REGION=us-east-1 AWS_EC2_METADATA_DISABLED=true
PYTEST := $(NO_AWS) $(BIN)/pytest -q
# Under tests/server. Only `make test-all` runs these, on DynamoDB Local.
SLOW := test_races.py test_state_machine.py test_intruders.py test_no_plain_text.py \
	test_scenarios.py::test_it_does rules/ factors/ manage/ providers/ profiles/test_hooks.py \
	ways_in/test_links.py
# For jobs that, alone, leave a core idle.
SIDE_BY_SIDE = $(MAKE) --no-print-directory -j 2

.PHONY: help demo serve test lint test-route test-all test-js test-heavy bench build deploy sam-local \
	dynamodb-local tools pins openapi events reference example-notes example-fastapi example-authlib \
	example-mcp

help:
	@awk -F ':.*## ' '/^[a-z-]+:.*## / { printf "make %-16s %s\n", $$1, $$2 }' Makefile

demo: .venv/local.done ## walk through the real flow on a throw-away server
	@$(BIN)/saltgate demo $(ARGS)

serve: .venv/local.done ## start the local server (options: ARGS="--port 9000")
	@$(BIN)/saltgate serve $(ARGS)

example-notes: .venv/local.done ## a serverless API, beside `make serve`
	@$(BIN)/python examples/notes/local.py $(ARGS)

example-fastapi: .venv/examples.done ## a FastAPI backend, beside `make serve`
	@$(BIN)/python examples/fastapi/app.py $(ARGS)

example-authlib: .venv/examples.done ## a web app that logs in by OpenID Connect, beside `make serve`
	@$(BIN)/python examples/authlib/app.py $(ARGS)

example-mcp: .venv/examples.done ## an MCP server, beside `make serve`
	@$(BIN)/python examples/mcp/server.py

reference: openapi events ## write openapi.yaml, events/ and docs/reference from the code
	$(NO_AWS) $(BIN)/python -m scripts.reference

openapi: .venv/test.done
	$(NO_AWS) $(BIN)/python -m scripts.openapi

events: .venv/test.done
	$(NO_AWS) $(BIN)/python -m tests.support.samples

lint: .venv/test.done ## ruff, mypy and import-linter
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports

test: lint ## lint, then the quick tests, on moto
	$(PYTEST) -n 2 --ignore tests/heavy $(addprefix --deselect tests/server/,$(SLOW))

test-route: tools ## all that plays one function's scenarios: ROUTE=get_salt
	$(PYTEST) tests/server/test_scenarios.py tests/server/test_no_plain_text.py \
		tests/heavy/test_permissions.py tests/heavy/faults tests/heavy/contract --function $(ROUTE)

test-all: ## the slow tests: they need Java 17, Node 20, Chromium, micromamba and Python 3.13
	@+$(SIDE_BY_SIDE) tools
	rm -rf .tools/aws-calls
	$(PYTEST) -n 2 tests/server tests/migration --dynamodb-local --aws-calls=.tools/aws-calls
	@+$(SIDE_BY_SIDE) test-js test-heavy

test-js: tools
	cd clients/js && npm run check

test-heavy: tools
	SALTGATE_AWS_CALLS=.tools/aws-calls $(PYTEST) -n 2 --dist loadfile tests/heavy

bench: tools .tools/bench.done ## the benchmarks
	$(NO_AWS) $(BIN)/python -m benchmarks $(ARGS)

build: .tools/sam.done .tools/python3.13.done ## `sam build`, with the pinned SAM CLI
	$(FOR_SAM) .tools/sam/bin/sam build $(ARGS)

deploy: .venv/local.done .tools/sam.done .tools/python3.13.done ## build, deploy and apply saltgate.toml, on your AWS credentials
	@$(FOR_SAM) SETTINGS="$(SETTINGS)" $(BIN)/python scripts/deploy.py .tools/sam/bin/sam $(STACK) \
		$(PARAMETERS) -- $(ARGS)

# On Linux a container reaches the host at the bridge's address; Docker Desktop reaches loopback.
DOCKER_BRIDGE = $(shell ip -4 -o address show docker0 2>/dev/null | awk -F '[ /]+' '{ print $$4 }')

sam-local: build .venv/local.done ## build, then serve the tables and secret that `sam local` needs
	@$(BIN)/python -m saltgate_local.sam_backend --host $(or $(DOCKER_BRIDGE),127.0.0.1)

dynamodb-local: .tools/dynamodb-local/DynamoDBLocal.jar

tools: .venv/test-all.done .tools/sam.done .tools/checkov.done .tools/python3.13.done \
	.tools/ministack.done .tools/oauth2-proxy.done dynamodb-local clients/js/node_modules/.package-lock.json

pins: .venv/local.done ## pin the dependencies again (ARGS=--upgrade takes the newest)
	UV=$(BIN)/uv scripts/pin $(ARGS)

$(BIN)/uv:
	@$(PYTHON) -c 'import sys; sys.exit(sys.version_info < (3, 11))' || \
		{ echo "saltgate needs Python 3.11 or later: make PYTHON=/path/to/python3.11" >&2; exit 1; }
	@echo "Setting up .venv"
	@$(PYTHON) -m venv .venv
	@$(BIN)/python -m pip install --quiet --disable-pip-version-check -r requirements/uv.txt

.venv/%.done: requirements/%.txt pyproject.toml | $(BIN)/uv
	@echo "Installing $<"
	@$(INSTALL) --python .venv --build-constraints requirements/test.txt -r $< --editable .
	@touch $@

# Each has an environment of its own, as their pins clash with ours and with each other's.
.tools/sam.done .tools/checkov.done: .tools/%.done: requirements/%.txt | $(BIN)/uv
	@echo "Installing $<"
	@$(BIN)/uv venv --quiet --clear --python $(BIN)/python .tools/$*
	@$(INSTALL) --python .tools/$* -r $<
	@touch $@

# These run on Lambda's version of Python: its runtime client, the benchmarks' peers, and the
# emulator of AWS, which runs the functions on its own interpreter.
.tools/python3.13.done: requirements/lambda-runtime.txt
.tools/bench.done: requirements/bench.txt
.tools/ministack.done: requirements/ministack.txt
.tools/python3.13.done .tools/bench.done .tools/ministack.done: | $(BIN)/uv
	@echo "Installing $^"
	@found=$$(scripts/find-python3.13) && \
		$(BIN)/uv venv --quiet --clear --python "$$found" $(basename $@)
	@$(INSTALL) --python $(basename $@) -r $^
	@touch $@

.tools/oauth2-proxy.done: requirements/oauth2-proxy.txt
	@command -v micromamba >/dev/null || { echo "The tests take oauth2-proxy from conda-forge," \
		"and need micromamba for that. Install it, put it on PATH, and run make again." >&2; exit 1; }
	@echo "Installing $<"
	@rm -rf $(basename $@)
	@micromamba create --quiet --yes --prefix "$(CURDIR)/$(basename $@)" \
		--override-channels --channel conda-forge --file $<
	@touch $@

.tools/dynamodb-local/DynamoDBLocal.jar: scripts/install-dynamodb-local
	scripts/install-dynamodb-local $(@D)

clients/js/node_modules/.package-lock.json: clients/js/package-lock.json
	cd clients/js && npm ci --no-audit --no-fund
