# The occlusion kernel is compiled once for each instruction set; occlusion.c chooses at run time.

ifneq ($(filter x86_64-%,$(shell $(CC) -dumpmachine)),)
AVX2_FLAGS := -mavx2 -mbmi -mbmi2
%/trace_avx2.o %/trace_avx2.c.ok: OWN_FLAGS += $(AVX2_FLAGS)
%/trace_avx512.o %/trace_avx512.c.ok: OWN_FLAGS += $(AVX2_FLAGS) -mavx512bw -mavx512dq -mavx512vl
endif
