# make gallery  redraws docs/images from the real data; ONLY='ink.png' redraws some of them

SULCUS_DATA ?= ../shared/data

.PHONY: gallery

gallery:
	@$(NEED) build test web test-web
	@$(MAKE) web
	PYTHONPATH=tests/system:tests/web $(PYTHON) tools/gallery.py $(BUILD) '$(SULCUS_DATA)' $(ONLY)
