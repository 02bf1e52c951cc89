# make test-slurm  runs a batch on a real Slurm of two nodes, which it starts on the loopback
#                  address and stops again

.PHONY: test-slurm

test-slurm:
	@$(NEED) build test slurm
	@$(MAKE) all
	SULCUS_BUILD=$(abspath $(BUILD)) $(PYTHON) -m pytest -o pythonpath=tests/system tests/slurm
