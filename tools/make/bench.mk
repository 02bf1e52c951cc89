# make bench                   every topic in tests/bench, against its peers and its targets
# make bench ONLY='view bake'  some of them
# make bench REPEATS=1         quicker, and noisier

BENCH_PROGRAMS := $(patsubst tests/bench/%_main.c,$(BUILD)/bench/%,$(wildcard tests/bench/*_main.c))
BENCH_ARCHIVED := $(filter-out %/main.c,$(sort $(BAKE_SOURCES) $(VIEW_SOURCES)))

.PHONY: bench

bench:
	@$(NEED) build bench web test-web
	@$(MAKE) all first-viewer $(BUILD)/web/page.html $(BENCH_PROGRAMS) $(BUILD)/bench/heap_meter.so
	@SULCUS_BUILD=$(abspath $(BUILD)) SULCUS_REPEATS=$(REPEATS) PYTHONPATH=tests/system:tests/web \
	    SULCUS_FIRST_VIEWER=$(abspath $(FIRST_TREE))/optimised/view \
	    xvfb-run -a $(PYTHON) tests/bench/run.py $(ONLY)

# System tests hold the occlusion to Embree's, and the ribbon's mean to Workbench's.
quick test-system test-data: $(BUILD)/bench/occlusion_embree $(BUILD)/bench/ribbon_mean

$(BUILD)/obj/tests/bench/%.o: OWN_FLAGS += -fopenmp

# The peer gets every help that the compiler can give.
$(BUILD)/obj/tests/bench/occlusion_embree_main.o: OWN_FLAGS += -O3 -march=native -ffp-contract=fast
$(BUILD)/bench/occlusion_embree: PEER_LIBS := -lembree$(if $(wildcard /usr/include/embree3),3,4)

$(BUILD)/bench/sulcus.a: $(call objects,obj,$(BENCH_ARCHIVED)) $(VIEW_GENERATED)
	$(call SAY,AR) rm -f $@ && $(AR) rcsTP $@ $^

$(BENCH_PROGRAMS): $(BUILD)/bench/%: $(BUILD)/obj/tests/bench/%_main.o $(BUILD)/bench/sulcus.a
	$(call SAY,LINK) $(CXX) $(LDFLAGS) $^ $(BAKE_LIBS) $(VIEW_LIBS) $(PEER_LIBS) -o $@

$(BUILD)/bench/heap_meter.so: tests/bench/heap_meter.c
	$(call SAY,CC) $(CC) $(C_FLAGS) -O2 -shared -fPIC $< -o $@
