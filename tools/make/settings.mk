# make settings-page   writes docs/settings.md again, after a change to the viewer's settings

.PHONY: settings-page

settings-page: $(BUILD)/view
	$(PYTHON) tools/settings_page.py $< > $(BUILD)/settings.md
	mv $(BUILD)/settings.md docs/settings.md
