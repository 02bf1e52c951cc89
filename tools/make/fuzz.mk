# make fuzz            runs each tests/fuzz/fuzz_NAME.c in turn, under the sanitizers
# make fuzz-NAME       runs one
# FUZZ_SECONDS=600     sets the time for each
#
# The corpus grows in $(BUILD)/fuzz/corpus/NAME, and a finding is saved beside it.

FUZZ_CC ?= clang
FUZZ_SECONDS ?= 120
FUZZ := $(BUILD)/fuzz
FUZZ_NAMES := $(patsubst tests/fuzz/fuzz_%.c,%,$(wildcard tests/fuzz/fuzz_*.c))
FUZZ_SOURCES := $(SHARED_SOURCES) $(READER_SOURCES) $(PICTURE_SOURCES) tests/fuzz/fuzz.c \
    $(filter-out view/main.c view/platform/%,$(call sources_in,view))

.PHONY: fuzz $(FUZZ_NAMES:%=fuzz-%)

fuzz:
	@$(NEED) build test fuzz
	@set -e; for name in $(FUZZ_NAMES); do $(MAKE) fuzz-$$name; done

$(FUZZ_NAMES:%=fuzz-%): fuzz-%: $(FUZZ)/fuzz_% $(FUZZ)/seeded
	@mkdir -p $(FUZZ)/corpus/$* $(FUZZ)/seeds/$*
	$< -max_total_time=$(FUZZ_SECONDS) -max_len=16384 -timeout=20 -malloc_limit_mb=512 \
	    -verbosity=0 -print_final_stats=1 -artifact_prefix=$(FUZZ)/$*- \
	    $(FUZZ)/corpus/$* $(FUZZ)/seeds/$*

$(FUZZ)/seeded: tests/fuzz/seeds.py tests/system/input_files.py
	$(call SAY,SEED) $(PYTHON) $< $(FUZZ)/seeds && touch $@

fuzz-bundle: $(FUZZ)/today.h5

$(FUZZ)/today.h5: tests/fuzz/todays_bundle.py $(BUILD)/bake
	@mkdir -p $(@D)
	$(call SAY,BAKE) SULCUS_BUILD=$(abspath $(BUILD)) $(PYTHON) $< $@ $(@D)/extracted.h5

$(FUZZ)/%.o: %.c | libraries $(GLAD)
	$(call SAY,CC) $(FUZZ_CC) $(C_FLAGS) $(SANITIZE) -fsanitize=fuzzer-no-link $(FUZZ_FLAGS) \
	    -MMD -MP -c $< -o $@

$(FUZZ)/readers.a: $(call objects,fuzz,$(FUZZ_SOURCES)) $(VIEW_GENERATED)
	$(call SAY,AR) rm -f $@ && $(AR) rcsTP $@ $^

# Telling the fuzzer of each comparison in a loop over a whole array only slows it.
$(FUZZ)/formats/bundle/%.o $(FUZZ)/view/content/%.o $(FUZZ)/common/bricks.o $(FUZZ)/common/geometry.o: \
    FUZZ_FLAGS := -fno-sanitize-coverage=trace-cmp

$(FUZZ)/fuzz_bundle: FUZZ_LINK := -Wl,--wrap=bundle_open

$(FUZZ_NAMES:%=$(FUZZ)/fuzz_%): $(FUZZ)/fuzz_%: $(FUZZ)/tests/fuzz/fuzz_%.o $(FUZZ)/readers.a
	$(call SAY,LINK) $(FUZZ_CC) $(SANITIZE) -fsanitize=fuzzer $(FUZZ_LINK) $^ \
	    $(filter-out -fopenmp,$(BAKE_LIBS)) $(call flags_of,--libs,stb) -o $@
