# tasks.py does the work, and needs no make.
PYTHON ?= python3
TASKS := demo test kernels lint bench wheels emulate

.PHONY: $(TASKS)
.NOTPARALLEL:

$(TASKS):
	@$(PYTHON) tasks.py $@ $(ARGS)
