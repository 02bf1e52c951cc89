# Touch input is built in where XInput 2 is installed; TOUCH=no leaves it out.

TOUCH ?= $(shell pkg-config --exists xi x11 2>/dev/null && echo yes)

ifeq ($(TOUCH),yes)
%/view/platform/touch.o %/view/platform/touch.c.ok: OWN_FLAGS += -DHAVE_XINPUT2
VIEW_LIBS += $(call flags_of,--libs,xi x11)
endif
