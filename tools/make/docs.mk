# make docs  writes docs/settings.md and the tables of docs/bundle.md anew, from the settings table
#            and the schema; tests fail until that is done

.PHONY: docs

docs: $(BUILD)/manual/schema $(BUILD)/view
	$< docs/bundle.md > $(BUILD)/manual/bundle.md
	$(PYTHON) tools/settings_page.py $(BUILD)/view > $(BUILD)/manual/settings.md
	cp $(BUILD)/manual/bundle.md $(BUILD)/manual/settings.md docs

$(BUILD)/manual/schema: $(call objects,obj,tools/manual/schema.c $(SHARED_SOURCES))
	$(call SAY,LINK) $(CC) $(LDFLAGS) $^ $(SHARED_LIBS) -o $@

quick test-system: $(BUILD)/manual/schema
