# The occlusion kernel is compiled once for each instruction set; occlusion.c chooses at run time.

ifneq ($(filter x86_64-%,$(shell $(CC) -dumpmachine)),)
AVX2_FLAGS := -mavx2 -mbmi -mbmi2
%/trace_avx2.o %/trace_avx2.c.ok: OWN_FLAGS += $(AVX2_FLAGS)
%/trace_avx512.o %/trace_avx512.c.ok: OWN_FLAGS += $(AVX2_FLAGS) -mavx512bw -mavx512dq -mavx512vl
endif

# Only this level unrolls the stages' loops over three corners or axes. The baked bytes are the same.
$(BUILD)/obj/bake/stages/%.o: OWN_FLAGS += $(if $(filter -O2,$(CFLAGS)),-O3)
