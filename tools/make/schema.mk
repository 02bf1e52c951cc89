# make docs  makes the tables of docs/bundle.md anew from the schema; a test fails until that is done

.PHONY: docs

docs: $(BUILD)/manual/schema
	@$< docs/bundle.md > $(BUILD)/manual/bundle.md && cp $(BUILD)/manual/bundle.md docs/bundle.md

$(BUILD)/manual/schema: $(call objects,obj,tools/manual/schema.c $(SHARED_SOURCES))
	$(call SAY,LINK) $(CC) $(LDFLAGS) $^ $(SHARED_LIBS) -o $@

test-system: $(BUILD)/manual/schema

# The checks of values run over whole volumes while the viewer opens, and -O2 leaves them scalar.
$(BUILD)/obj/formats/bundle/schema_values.o: OWN_FLAGS += -O3
