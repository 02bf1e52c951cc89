# make test-promises        builds the first release from its commit, and holds today's programs to
#                           its bundles, scenes, tables and documented commands
# make fixtures RELEASE=N   writes tests/released/N, which every later version must open

FIRST_RELEASE := 868a8a6
FIRST_TREE := $(OTHER_TREES)/release-1

.PHONY: test-promises first-release first-viewer fixtures

test-promises:
	@$(NEED) build test test-promises
	@$(MAKE) all first-release
	SULCUS_BUILD=$(abspath $(BUILD)) \
	    $(PYTHON) -m pytest -n $(JOBS) -o 'pythonpath=tests tests/system' tests/promises

# The peer of the benchmark's large figure.
first-viewer: $(FIRST_TREE)/Makefile
	@$(MAKE) -C $(FIRST_TREE) BUILD=optimised WERROR= optimised/view > /dev/null

# Unoptimised, which builds in a third of the time and bakes the same bytes.
first-release: $(FIRST_TREE)/Makefile
	@$(MAKE) -C $(FIRST_TREE) BUILD=build CFLAGS=-O0 CXXFLAGS=-O0 WERROR= all > /dev/null

$(FIRST_TREE)/Makefile:
	@git cat-file -e $(FIRST_RELEASE) || { echo "The history is missing: run 'git fetch --unshallow'" >&2; exit 1; }
	$(call SAY,RELEASE) git archive $(FIRST_RELEASE) | tar -x -C $(@D)

fixtures: all
	@$(NEED) test
	SULCUS_BUILD=$(abspath $(BUILD)) PYTHONPATH=tests/system \
	    $(PYTHON) tests/promises/write_fixtures.py tests/released/$(RELEASE)
