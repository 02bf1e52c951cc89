# make         build/bake and build/view; installs nothing
# make test    installs missing Debian packages, builds, and runs the unit and system tests
# make quick   the unit tests and a sample of the others, in under a minute
# make lint    formatting, clang-tidy, the layering rules, the shaders and the scripts
#
# Each further target (demo, bench, fuzz, install, ...) has its own file in tools/make.

BUILD ?= build
OTHER_TREES := $(BUILD)/trees
PYTHON ?= /usr/bin/python3
CFLAGS ?= -O2 -g
CXXFLAGS ?= -O2 -g
JOBS ?= $(shell nproc)
ifeq ($(MAKELEVEL),0)
MAKEFLAGS += -j$(JOBS) --no-print-directory
endif

# "$(NEED) build test" installs what tools/packages/build.txt and test.txt list, if it is missing.
NEED := sh tools/need-packages.sh

# V=1 shows whole commands.
SAY = $(if $(V),,@echo '  $(1) $@';) mkdir -p $(@D);

# ---- Flags ----

flags_of = $(patsubst -I%,-isystem %,$(shell pkg-config $(1) $(2) 2>/dev/null))
INCLUDES := -I. -isystem $(BUILD)/glad/include -isystem /usr/include/nifti \
            $(call flags_of,--cflags,hdf5 imgui stb cairo-ft)
WARNINGS := -Wall -Wextra -Wshadow -Wformat=2 -Wundef -Wvla -Wpointer-arith -Wwrite-strings \
            -Wno-missing-field-initializers $(if $(WERROR),-Werror)
# Without contraction into fused multiply-adds, every compiler and processor bakes the same bytes.
LANGUAGE := -std=c11 -D_GNU_SOURCE -ffp-contract=off -fno-math-errno
C_FLAGS := $(LANGUAGE) $(INCLUDES) $(WARNINGS) -Wstrict-prototypes -Wmissing-prototypes
CXX_FLAGS := -std=c++17 -fno-exceptions -fno-rtti $(INCLUDES) $(WARNINGS)
SANITIZE := -O1 -g1 -fsanitize=address,undefined -fno-sanitize-recover=all -fno-omit-frame-pointer

SHARED_LIBS := -Wl,--as-needed $(call flags_of,--libs,hdf5 libxxhash libdeflate) -lm -pthread
BAKE_LIBS := -fopenmp $(SHARED_LIBS) -lnifti2 -lnifticdf -lmeshoptimizer -lz \
             $(call flags_of,--libs,qhull_r expat libzip libcjson stb)
# Each group's getter stands beside its putter, which the viewer's link leaves out.
VIEW_LIBS := -Wl,--gc-sections $(SHARED_LIBS) $(call flags_of,--libs,glfw3 egl imgui stb) -ldl

# ---- Sources ----

sources_in = $(sort $(shell find $(1) -name '*.c' -o -name '*.cpp'))
SHARED_SOURCES := $(call sources_in,common formats/bundle formats/table)
PICTURE_SOURCES := $(wildcard formats/png.c)
READER_SOURCES := $(filter-out $(SHARED_SOURCES) $(PICTURE_SOURCES),$(call sources_in,formats))
BAKE_SOURCES := $(SHARED_SOURCES) $(READER_SOURCES) $(call sources_in,bake)
WRITER_SOURCES := formats/bundle/bundle_write.c formats/bundle/compact/compact_write.c
BROWSER_SOURCES := $(call sources_in,view/platform/browser)
VIEW_SOURCES := $(filter-out $(WRITER_SOURCES) $(BROWSER_SOURCES), \
                    $(SHARED_SOURCES) $(PICTURE_SOURCES) $(call sources_in,view))
FONT ?= /usr/share/fonts/truetype/roboto/unhinted/RobotoTTF/Roboto-Regular.ttf
EMBEDDED := $(sort $(shell find shaders -type f)) $(FONT) $(BUILD)/stipple.bin
GLAD := $(BUILD)/glad/src/gl.c
VIEW_GENERATED := $(BUILD)/obj/glad.o $(BUILD)/obj/embedded.o

# $(call objects,VARIANT,SOURCES): the variant is obj, or sanitize for the tests.
objects = $(patsubst %,$(BUILD)/$(1)/%.o,$(basename $(2)))

# ---- Programs ----

.PHONY: all clean libraries
.DELETE_ON_ERROR:
.SECONDARY:

all: $(BUILD)/bake $(BUILD)/view

libraries:
	@pkg-config --exists hdf5 cglm glfw3 imgui cairo-ft 2>/dev/null || { \
	    echo "Libraries are missing: run 'make demo', or install tools/packages/build.txt" >&2; \
	    exit 1; }

$(BUILD)/bake: $(call objects,obj,$(BAKE_SOURCES))
	$(call SAY,LINK) $(CC) $(LDFLAGS) $^ $(BAKE_LIBS) -o $@

$(BUILD)/view: $(call objects,obj,$(VIEW_SOURCES)) $(VIEW_GENERATED)
	$(call SAY,LINK) $(CXX) $(LDFLAGS) $^ $(VIEW_LIBS) -o $@

# The checks of values run over whole volumes while the viewer opens, and -O2 leaves them scalar.
$(BUILD)/obj/formats/bundle/schema_values.o: OWN_FLAGS += -O3
$(BUILD)/obj/formats/bundle/%.o: OWN_FLAGS += -ffunction-sections
$(BUILD)/obj/bake/%.o $(BUILD)/sanitize/bake/%.o: OWN_FLAGS += -fopenmp
$(call objects,obj,$(VIEW_SOURCES)) $(call objects,sanitize,$(VIEW_SOURCES)): | $(GLAD)

$(BUILD)/obj/%.o: %.c | libraries
	$(call SAY,CC) $(CC) $(C_FLAGS) $(CPPFLAGS) $(CFLAGS) $(OWN_FLAGS) -MMD -MP -c $< -o $@

$(BUILD)/obj/%.o: %.cpp | libraries
	$(call SAY,CXX) $(CXX) $(CXX_FLAGS) $(CPPFLAGS) $(CXXFLAGS) -MMD -MP -c $< -o $@

$(GLAD): Makefile | libraries
	$(call SAY,GLAD) $(PYTHON) -m glad --quiet --reproducible --merge --api gl:core=3.3,gles2=3.0 --extensions '' \
	    --out-path $(BUILD)/glad c

$(BUILD)/obj/glad.o: $(GLAD)
	$(call SAY,CC) $(CC) $(INCLUDES) $(CFLAGS) -c $< -o $@

$(BUILD)/stipple_points: $(call objects,obj,tools/stipple_points.c common/arena.c)
	$(call SAY,LINK) $(CC) $(LDFLAGS) $^ -lm -o $@

$(BUILD)/stipple.bin: $(BUILD)/stipple_points
	$(call SAY,STIPPLE) $< > $@

$(BUILD)/obj/embedded.o: tools/embed.py $(EMBEDDED) $(shell find shaders -type d)
	$(call SAY,EMBED) $(PYTHON) tools/embed.py $(EMBEDDED) > $(@:.o=.c) && \
	    $(CC) -I. -c $(@:.o=.c) -o $@

clean:
	rm -rf $(BUILD)

include $(wildcard tools/make/*.mk)
-include $(shell find $(BUILD) -path $(OTHER_TREES) -prune -o -name '*.d' -print 2>/dev/null)
