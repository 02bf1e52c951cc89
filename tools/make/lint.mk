# Each C file has a stamp, $(BUILD)/lint/FILE.ok, so only what changed is checked again.

LINT_FOLDERS := common formats bake view shaders tests tools
LINT_CODE := $(call sources_in,$(LINT_FOLDERS))
LINT_HEADERS := $(shell find $(LINT_FOLDERS) -name '*.h')

.PHONY: lint lint-code lint-format lint-layers lint-shaders lint-python lint-shell format

lint:
	@$(NEED) build test lint
	@$(MAKE) lint-code lint-format lint-layers lint-shaders lint-python lint-shell

lint-code: $(LINT_CODE:%=$(BUILD)/lint/%.ok)

# The states that the analyser may visit in one function. Its own 225000 take over twice as long.
LINT_DEPTH ?= 75000

$(BUILD)/lint/%.ok: % .clang-tidy | $(GLAD)
	$(call SAY,LINT) $(if $(filter %.c,$<),$(CC),$(CXX)) $(LINT_FLAGS) -O2 -Werror -fsyntax-only \
	    -MMD -MP -MF $(@:.ok=.d) -MT $@ $<
	@clang-tidy --quiet $< -- $(LINT_FLAGS) -Xclang -analyzer-config -Xclang max-nodes=$(LINT_DEPTH) \
	    > $@.log 2>&1 || { cat $@.log; exit 1; }
	@touch $@

LINT_FLAGS = $(if $(filter %.c,$<),$(C_FLAGS) -fopenmp $(OWN_FLAGS),$(CXX_FLAGS))

lint-format:
	@clang-format --dry-run --Werror $(LINT_CODE) $(LINT_HEADERS)

format:
	@clang-format -i $(LINT_CODE) $(LINT_HEADERS)

lint-layers: all
	$(PYTHON) tools/check_layers.py $(BUILD)/view

lint-shaders:
	$(PYTHON) tools/check_shaders.py

lint-shell:
	shellcheck .ci/run $(shell find tools tests -name '*.sh')

lint-python:
	$(PYTHON) -m pyflakes tools tests
	$(PYTHON) -m mypy --strict --ignore-missing-imports --follow-imports=silent \
	    --cache-dir $(BUILD)/mypy tools
