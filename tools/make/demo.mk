# make demo                      bakes two simulated maps on the standard brain Colin27, and opens them
# make demo SUBJECT=dir SPM=dir  does the same with your own data; either may be left out
#
# It also makes a figure for a paper. With no display it writes a picture in place of the window.

DEMO := $(BUILD)/demo
SIMULATED := $(DEMO)/memory.nii $(DEMO)/movement.nii

# Labs' shells often set these two names for other purposes.
$(foreach name,SUBJECT SPM,$(if $(filter environment,$(origin $(name))),$(eval $(name) :=)))

# The shell reads the two paths from its environment, so that any character may stand in them.
export SUBJECT SPM
DEMO_BRAIN = $(if $(SUBJECT),"$$SUBJECT",--template colin27)
DEMO_MAPS = $(if $(SPM),--spm "$$SPM",$(if $(SUBJECT),,$(SIMULATED:%=--map %)))

.PHONY: demo demo-show

demo:
	@$(NEED) build $(if $(SUBJECT),,demo)
	@$(MAKE) demo-show

demo-show: all $(if $(SUBJECT),,$(SIMULATED))
	@mkdir -p $(DEMO)
	$(BUILD)/bake $(DEMO_BRAIN) $(DEMO_MAPS) -o $(DEMO)/demo.h5
	$(BUILD)/view $(DEMO)/demo.h5 --layout summary --figure $(DEMO)/figure.pdf --caption $(DEMO)/caption.txt
	@printf '%s\n' '' 'A figure for a paper is in $(abspath $(DEMO))/figure.pdf' \
	    'In the window, drag to turn the brain and click an activation. Then try these keys:' \
	    '  N next peak   V slices   I inflate   L labels   E explode   K ink   ? all keys' ''
	@if [ -z "$$DISPLAY$$WAYLAND_DISPLAY" ] || ! $(BUILD)/view $(DEMO)/demo.h5; then \
	    $(BUILD)/view $(DEMO)/demo.h5 --png $(DEMO)/demo.png && \
	    echo "No window could be opened, so the picture is in $(abspath $(DEMO))/demo.png"; \
	fi

$(SIMULATED): $(DEMO)/%.nii: tools/simulate_map.py
	$(call SAY,SIMULATE) $(PYTHON) $< $* $@
