# make portable       $(BUILD)/sulcus-VERSION-linux-x86_64.tar.gz, which runs wherever it is unpacked
# make test-portable  uses it as an ordinary user in a bare root and in other Debians; run it as root
# make test-portable ROOTS=  only in the bare root and on this system, which fetches nothing

PORTABLE := $(BUILD)/portable
PORTABLE_NAME = sulcus-$(VERSION)-linux-x86_64
PORTABLE_ARCHIVE = $(BUILD)/$(PORTABLE_NAME).tar.gz

ROOTS ?= oldest oldest-with-mesa newer-with-mesa
oldest_SUITES := stretch buster bullseye bookworm
newer_SUITES := trixie

.PHONY: portable portable-archive test-portable

portable:
	@$(NEED) build web demo portable
	@$(MAKE) $(WEB_PAGE)
	@$(MAKE) portable-archive

portable-archive: all manuals $(PORTABLE)/launcher $(PORTABLE)/sulcus-driver
	@rm -rf $(PORTABLE)/$(PORTABLE_NAME)
	@$(MAKE) install PREFIX=$(PORTABLE)/$(PORTABLE_NAME) DESTDIR= > /dev/null
	@$(PYTHON) tools/portable/pack.py $(PORTABLE)/$(PORTABLE_NAME) $(filter $(PORTABLE)/%,$^)
	@tar -C $(PORTABLE) --sort=name --owner=0 --group=0 --mode=u=rwX,go=rX -I pigz \
	    -cf $(PORTABLE_ARCHIVE) $(PORTABLE_NAME)
	@echo "Wrote $(PORTABLE_ARCHIVE)"

$(PORTABLE)/launcher: $(call objects,obj,tools/portable/launcher.c \
                          $(addprefix common/,arena.c error.c file.c program.c text.c))
	$(call SAY,LINK) $(CC) $(LDFLAGS) -static $^ -lm -o $@

# It loads every library that the viewer does, since any of them may clash with a driver's.
$(PORTABLE)/sulcus-driver: $(call objects,obj,tools/portable/driver.c \
                               $(filter-out view/main.c,$(VIEW_SOURCES))) $(VIEW_GENERATED)
	$(call SAY,LINK) $(CXX) $(LDFLAGS) $^ $(subst --as-needed,--no-as-needed,$(VIEW_LIBS)) -o $@

$(BUILD)/obj/tools/portable/driver.o: | $(GLAD)

test-portable:
	@$(NEED) build test test-portable
	@$(MAKE) portable $(ROOTS:%=$(OTHER_TREES)/debian-%)
	SULCUS_ROOTS='$(ROOTS)' SULCUS_BUILD=$(abspath $(BUILD)) \
	    $(PYTHON) -m pytest -n $(JOBS) -o 'pythonpath=tests tests/system' tests/portable

$(OTHER_TREES)/debian-%:
	$(call SAY,DEBIAN) sh tools/portable/debian-root.sh $@ '$($(subst -with-mesa,,$*)_SUITES)' \
	    $(if $(filter %-with-mesa,$*),libegl1 libgl1)
