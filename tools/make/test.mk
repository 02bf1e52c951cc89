# Each tests/unit/test_NAME.c is one cmocka program, built with the sanitizers against an archive
# of the whole project. The system tests also get sanitized copies of the two programs.

UNIT_TESTS := $(patsubst %.c,$(BUILD)/sanitize/%,$(wildcard tests/unit/test_*.c))
UNIT_SUPPORT := $(filter-out tests/unit/test_%,$(wildcard tests/unit/*.c))
ARCHIVED := $(filter-out %/main.c,$(sort $(BAKE_SOURCES) $(VIEW_SOURCES))) $(UNIT_SUPPORT)

TESTED := all $(BUILD)/sanitize/bin/bake $(BUILD)/sanitize/bin/view
SYSTEM_TESTS = SULCUS_BUILD=$(abspath $(BUILD)) $(PYTHON) -m pytest -n $(JOBS) tests/system

.PHONY: quick test test-unit test-system test-data

test:
	@$(NEED) build test
	@$(MAKE) test-unit
	@$(MAKE) test-system

# For use between commits.
quick: $(TESTED) test-unit
	$(SYSTEM_TESTS) --sample 25

test-unit: $(UNIT_TESTS)
	@set -e; for test in $^; do $$test; done

test-system: $(TESTED)
	$(SYSTEM_TESTS) --real-data without

test-data: $(TESTED)
	@$(NEED) test
	$(SYSTEM_TESTS) --real-data only

$(BUILD)/sanitize/%.o: %.c | libraries
	$(call SAY,CC) $(CC) $(C_FLAGS) $(OWN_FLAGS) $(SANITIZE) -MMD -MP -c $< -o $@

$(BUILD)/sanitize/%.o: %.cpp | libraries
	$(call SAY,CXX) $(CXX) $(CXX_FLAGS) $(SANITIZE) -MMD -MP -c $< -o $@

$(BUILD)/sanitize/sulcus.a: $(call objects,sanitize,$(ARCHIVED)) $(VIEW_GENERATED)
	$(call SAY,AR) rm -f $@ && $(AR) rcsTP $@ $^

$(UNIT_TESTS): %: %.o $(BUILD)/sanitize/sulcus.a
	$(call SAY,LINK) $(CXX) $(SANITIZE) $^ $(BAKE_LIBS) $(VIEW_LIBS) -lcmocka -o $@

$(BUILD)/sanitize/bin/bake: $(call objects,sanitize,$(BAKE_SOURCES))
	$(call SAY,LINK) $(CC) $(SANITIZE) $^ $(BAKE_LIBS) -o $@

$(BUILD)/sanitize/bin/view: $(call objects,sanitize,$(VIEW_SOURCES)) $(VIEW_GENERATED)
	$(call SAY,LINK) $(CXX) $(SANITIZE) $^ $(VIEW_LIBS) -o $@
