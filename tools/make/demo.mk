# make demo                      bakes a simulated map on the standard brain Colin27, and opens it
# make demo SUBJECT=dir SPM=dir  does the same with your own data; either may be left out
#
# With no display it writes a picture instead.

DEMO := $(BUILD)/demo

# Labs' shells often set these two names for other purposes.
$(foreach name,SUBJECT SPM,$(if $(filter environment,$(origin $(name))),$(eval $(name) :=)))

# The shell reads the two paths from its environment, so that any character may stand in them.
export SUBJECT SPM
DEMO_BRAIN = $(if $(SUBJECT),"$$SUBJECT",--template colin27)
DEMO_MAPS = $(if $(SPM),--spm "$$SPM",$(if $(SUBJECT),,--map $(DEMO)/simulated.nii))

.PHONY: demo demo-show

demo:
	@$(NEED) build $(if $(SUBJECT),,demo)
	@$(MAKE) demo-show

demo-show: all $(if $(SUBJECT),,$(DEMO)/simulated.nii)
	@mkdir -p $(DEMO)
	$(BUILD)/bake $(DEMO_BRAIN) $(DEMO_MAPS) -o $(DEMO)/demo.h5
	@if [ -z "$$DISPLAY$$WAYLAND_DISPLAY" ] || ! $(BUILD)/view $(DEMO)/demo.h5; then \
	    $(BUILD)/view $(DEMO)/demo.h5 --png $(DEMO)/demo.png && \
	    echo "No window could be opened, so the picture is in $(abspath $(DEMO))/demo.png"; \
	fi

$(DEMO)/simulated.nii: tools/simulate_map.py
	$(call SAY,SIMULATE) $(PYTHON) $< $@
