# make install       under $(DESTDIR)$(PREFIX); make uninstall takes it out again
# make deb           $(BUILD)/sulcus_VERSION_ARCHITECTURE.deb
# make test-install  installs both ways, and uses what was installed

PREFIX ?= /usr/local
MAINTAINER ?= Sulcus maintainers
VERSION := $(shell cut -s -d '"' -f 2 common/version.h)

PROGRAMS := bake view
MANUAL_SOURCES := $(addprefix tools/manual/,manual.c page.c completion.c)
MANUALS := $(foreach program,$(PROGRAMS),$(addprefix $(BUILD)/manual/$(program),.1 .bash))

# SOURCE:PLACE for every file that is installed.
INSTALLED := \
    $(foreach program,$(PROGRAMS), \
        $(BUILD)/$(program):bin/sulcus-$(program) \
        $(BUILD)/manual/$(program).1:share/man/man1/sulcus-$(program).1 \
        $(BUILD)/manual/$(program).bash:share/bash-completion/completions/sulcus-$(program)) \
    tools/install/sulcus-view.desktop:share/applications/sulcus-view.desktop \
    $(addsuffix :share/sulcus/page.html,$(wildcard $(BUILD)/web/page.html)) \
    tools/install/sulcus.svg:share/icons/hicolor/scalable/apps/sulcus.svg \
    tools/install/copyright:share/doc/sulcus/copyright \
    $(foreach page,$(wildcard README.md docs/*.* docs/*/*.*),$(page):share/doc/sulcus/$(page))

.PHONY: manuals install uninstall deb test-install

manuals: $(MANUALS)

$(BUILD)/manual/bake: $(call objects,obj,tools/manual/bake.c $(MANUAL_SOURCES) \
                          $(filter-out bake/commands/main.c,$(BAKE_SOURCES)))
	$(call SAY,LINK) $(CC) $(LDFLAGS) $^ $(BAKE_LIBS) -o $@

$(BUILD)/manual/view: $(call objects,obj,tools/manual/view.c $(MANUAL_SOURCES) \
                          $(filter-out view/main.c,$(VIEW_SOURCES))) $(VIEW_GENERATED)
	$(call SAY,LINK) $(CXX) $(LDFLAGS) $^ $(VIEW_LIBS) -o $@

$(BUILD)/obj/tools/manual/view.o: | $(GLAD)

$(BUILD)/manual/%.1: $(BUILD)/manual/%
	$(call SAY,MANUAL) $< page > $@

$(BUILD)/manual/%.bash: $(BUILD)/manual/%
	$(call SAY,MANUAL) $< completion > $@

# A page that has been built is brought up to date.
install: all manuals $(wildcard $(BUILD)/web/page.html)
	@set -e; for file in $(INSTALLED); do \
	    case $${file#*:} in bin/*) mode=755 ;; *) mode=644 ;; esac; \
	    install -D -m $$mode "$${file%%:*}" "$(DESTDIR)$(PREFIX)/$${file#*:}"; \
	done
	@echo "Installed sulcus-bake and sulcus-view in $(DESTDIR)$(PREFIX)/bin"

uninstall:
	@set -e; for file in $(INSTALLED); do rm -f "$(DESTDIR)$(PREFIX)/$${file#*:}"; done
	@page="$(DESTDIR)$(PREFIX)/share/sulcus/page.html"; rm -f "$$page"; \
	    rmdir "$${page%/*}" 2>/dev/null || true
	@docs="$(DESTDIR)$(PREFIX)/share/doc/sulcus"; \
	    [ ! -d "$$docs" ] || find "$$docs" -type d -empty -delete

deb:
	@$(NEED) build deb
	@rm -rf $(BUILD)/deb
	@$(MAKE) install PREFIX=/usr DESTDIR=$(BUILD)/deb/debian/sulcus
	@sh tools/install/make-deb.sh $(BUILD)/deb $(VERSION) '$(MAINTAINER)' $(BUILD)

test-install:
	@$(NEED) build test install
	@$(MAKE) deb
	SULCUS_BUILD=$(abspath $(BUILD)) $(PYTHON) -m pytest -o pythonpath=tests/system tests/install

lint-code: $(patsubst %,$(BUILD)/lint/%.ok,$(wildcard tools/manual/*.c))
