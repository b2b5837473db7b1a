# Each command makes a virtual environment of its own under build/. They share one wheel.
PYTHON ?= python3
SOURCES := pyproject.toml CMakeLists.txt $(shell find cmake cpp python -type f ! -name '*.pyc' ! -name '*.so')
WHEEL = "$$(echo build/wheel/*.whl)"
PIP = -m pip --quiet --disable-pip-version-check

needs_demo :=
needs_test := --group test --group peer --group examples
needs_newest := --group test
needs_docs := --group docs
needs_bench := --group peer --group bench

.PHONY: demo test test-newest lint bench docs clean
.SECONDARY:

demo: build/demo/.installed
	@if [ -n "$$FILE" ]; then build/demo/bin/fastlingam fit "$$FILE"; \
	else build/demo/bin/fastlingam demo; fi

test: build/test/.installed
	build/test/bin/python -m pytest $(ARGS)

# The peer holds SciPy back, so this runs without it, on the newest NumPy and SciPy.
test-newest: build/newest/.installed
	build/newest/bin/python -m pytest $(ARGS)

lint: build/lint/.installed
	PATH="$(CURDIR)/build/lint/bin:$$PATH" .ci/lint

docs: build/docs/.installed
	build/docs/bin/mkdocs build --strict --quiet --site-dir build/site

bench: build/bench/.installed
	build/bench/bin/python -m bench $(ARGS)

clean:
	rm -rf build

build/%/.created:
	$(PYTHON) -m venv $(@D)
	$(@D)/bin/python $(PIP) install "pip>=25.1"
	@touch $@

build/wheel/.built: $(SOURCES) | build/builder/.created
	@echo "Compiling fastlingam; this takes a few minutes."
	rm -rf build/wheel
	build/builder/bin/python $(PIP) wheel --no-deps --wheel-dir build/wheel .
	@touch $@

build/%/.installed: build/wheel/.built | build/%/.created
	$(@D)/bin/python $(PIP) install $(WHEEL)"[cli]" $(needs_$*)
	$(@D)/bin/python $(PIP) install --force-reinstall --no-deps $(WHEEL)
	@touch $@

build/lint/.installed: pyproject.toml | build/lint/.created
	$(@D)/bin/python $(PIP) install --group lint
	@touch $@
