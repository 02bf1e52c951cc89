# make web       $(BUILD)/web/page.html: the viewer compiled for browsers, which `bake web` fills
# make test-web  drives pages in Chromium and Firefox

EMCC ?= emcc
# Every browser that has the page's DecompressionStream has these instructions too.
WEB_CFLAGS ?= -O2 -msimd128 -mbulk-memory -mnontrapping-fptoint -msign-ext
WEB := $(BUILD)/web
WEB_PAGE := $(WEB)/page.html
BROWSER := view/platform/browser

# All of the viewer, but for its platform and what needs a library that is only there natively.
NATIVE_ONLY := view/main.c view/platform/% \
    $(addprefix formats/bundle/bundle_,chunks.c hdf5.c open.c read.c)
WEB_SOURCES := $(filter-out $(NATIVE_ONLY),$(VIEW_SOURCES)) $(BROWSER_SOURCES)

# These libraries are headers, which must be seen without the native C library's beside them.
WEB_HEADERS := $(addprefix /usr/include/,cglm xxhash.h libdeflate.h stb/stb_truetype.h \
    stb/stb_image.h stb/stb_image_write.h)
WEB_FLAGS := $(LANGUAGE) $(WARNINGS) -I. -isystem $(BUILD)/glad/include \
    -isystem $(WEB)/include $(WEB_CFLAGS)
WEB_LIBRARIES := $(addprefix $(WEB)/,xxhash.o stb_truetype.o stb_image.o stb_image_write.o)
# The last option keeps apart the functions that are marked OFTEN_CALLED.
WEB_LINK := --no-entry --js-library $(BROWSER)/library.js -sENVIRONMENT=web -sMODULARIZE \
    -sEXPORT_NAME=createProgram -sEXPORTED_FUNCTIONS=_malloc,_free \
    -sEXPORTED_RUNTIME_METHODS=ccall,FS -sDYNAMIC_EXECUTION=0 \
    -sMIN_WEBGL_VERSION=2 -sMAX_WEBGL_VERSION=2 -sALLOW_MEMORY_GROWTH -sINITIAL_MEMORY=128MB \
    -sMAXIMUM_MEMORY=2GB -sTOTAL_STACK=8MB \
    -sBINARYEN_EXTRA_PASSES=--one-caller-inline-max-function-size=20

.PHONY: web test-web

web:
	@$(NEED) build web
	@$(MAKE) all $(WEB_PAGE)

test-web:
	@$(NEED) build test web test-web
	@$(MAKE) web
	SULCUS_BUILD=$(abspath $(BUILD)) $(PYTHON) -m pytest -o pythonpath=tests/system tests/web

$(WEB)/include:
	$(call SAY,HEADERS) mkdir $@ && ln -s $(WEB_HEADERS) $@

$(WEB)/%.o: %.c | $(WEB)/include $(GLAD)
	$(call SAY,EMCC) $(EMCC) $(WEB_FLAGS) -MMD -MP -c $< -o $@

$(WEB)/glad.o: $(GLAD)
	$(call SAY,EMCC) $(EMCC) -isystem $(BUILD)/glad/include $(WEB_CFLAGS) -c $< -o $@

$(WEB)/embedded.o: $(BUILD)/obj/embedded.o
	$(call SAY,EMCC) $(EMCC) -I. -c $(<:.o=.c) -o $@

$(WEB_LIBRARIES): $(WEB)/%.o: | $(WEB)/include
	$(call SAY,EMCC) $(EMCC) $(WEB_CFLAGS) -DXXH_STATIC_LINKING_ONLY -DXXH_IMPLEMENTATION \
	    -DSTB_TRUETYPE_IMPLEMENTATION -DSTB_IMAGE_IMPLEMENTATION -DSTB_IMAGE_WRITE_IMPLEMENTATION \
	    -DSTBI_NO_THREAD_LOCALS -x c -c $(WEB)/include/$*.h -o $@

# Debian keeps the modules that Emscripten's linker needs where Node.js does not look.
$(WEB)/program.js: $(call objects,web,$(WEB_SOURCES)) $(WEB_LIBRARIES) $(WEB)/glad.o \
                   $(WEB)/embedded.o $(BROWSER)/library.js
	$(call SAY,LINK) NODE_PATH=/usr/share/nodejs $(EMCC) $(WEB_CFLAGS) $(filter %.o,$^) $(WEB_LINK) -o $@

$(WEB_PAGE): $(WEB)/program.js tools/web_page.py $(wildcard $(BROWSER)/*.js $(BROWSER)/page.*) \
             view/app/theme.h
	$(call SAY,PAGE) $(PYTHON) tools/web_page.py $< $(<:.js=.wasm) > $@
