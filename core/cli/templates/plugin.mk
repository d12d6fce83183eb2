# Builds @NAME@.so. panta finds it when this folder is in PANTA_PLUGIN_PATH.

# The headers of the panta that wrote this file; if they are gone, pkg-config is asked.
PANTA_HEADERS = @HEADERS@
PANTA_CFLAGS = -I'$(PANTA_HEADERS)' $(shell pkg-config --cflags panta 2>/dev/null)

CFLAGS ?= -O2 -g -Wall -Wextra
PLUGIN_CFLAGS = -fPIC -fopenmp-simd -fno-math-errno -fno-trapping-math -ffp-contract=off

@NAME@.so: @NAME@.c Makefile
	$(CC) $(PANTA_CFLAGS) $(CPPFLAGS) $(PLUGIN_CFLAGS) $(CFLAGS) -shared -Wl,-z,defs $(LDFLAGS) \
	  -o $@ $< $(LDLIBS) -lm

clean:
	rm -f @NAME@.so

.PHONY: clean
