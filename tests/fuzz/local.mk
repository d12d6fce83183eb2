# `make fuzz` runs each reader under libFuzzer, ASan and UBSan, from the seeds in the folder of its
# name. What it learns stays in fuzz-work/, and so does an input that fails.
FUZZ_CC = clang
FUZZ_SECONDS = 120
FUZZ_CFLAGS = -std=c11 -D_GNU_SOURCE -g -O1 -I. -I$(srcdir)/core -fopenmp \
  -fsanitize=fuzzer,address,undefined -fno-sanitize-recover=all -Wl,--wrap=panta_pool_array
FUZZED_BASE = $(addprefix $(srcdir)/core/base/,error.c home.c launcher.c log.c memory.c ranks.c \
  text.c)
FUZZED_csv = $(FUZZED_BASE) $(srcdir)/core/base/csv.c
FUZZED_mesh = $(FUZZED_BASE) $(filter-out %/metis.c,\
  $(wildcard $(srcdir)/core/mesh/*.c $(srcdir)/core/mesh/*/*.c))

.PHONY: fuzz fuzz-mesh fuzz-csv
fuzz: fuzz-mesh fuzz-csv
fuzz-mesh fuzz-csv: paths.h
	$(MKDIR_P) fuzz-work/$(@:fuzz-%=%)
	$(FUZZ_CC) $(FUZZ_CFLAGS) $(srcdir)/tests/fuzz/$(subst -,_,$@).c $(FUZZED_$(@:fuzz-%=%)) -lm \
	  -o fuzz-work/$@
	fuzz-work/$@ -max_total_time=$(FUZZ_SECONDS) -max_len=8192 -timeout=10 -close_fd_mask=2 \
	  -verbosity=0 -print_final_stats=1 -artifact_prefix=fuzz-work/ \
	  fuzz-work/$(@:fuzz-%=%) $(srcdir)/tests/fuzz/$(@:fuzz-%=%)
