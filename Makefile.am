# One non-recursive build: each folder's local.mk adds to the variables begun here.
ACLOCAL_AMFLAGS = -I .autotools

LIBRARY_CFLAGS = $(LTDL_CFLAGS) $(CHOLMOD_CFLAGS) $(LUA_CFLAGS) $(DEFLATE_CFLAGS) $(HDF5_CFLAGS) \
  $(CJSON_CFLAGS) $(CAIRO_CFLAGS) $(PNG_CFLAGS) $(CUNIT_CFLAGS) $(HYPRE_CFLAGS) $(MPI_CFLAGS) $(METIS_CFLAGS)
LIBRARY_LIBS = $(LTDL_LIBS) $(LUA_LIBS) $(DEFLATE_LIBS) $(HDF5_LIBS) $(CJSON_LIBS) \
  $(CAIRO_LIBS) $(PNG_LIBS)

AM_CPPFLAGS = -D_GNU_SOURCE -include config.h -I$(srcdir)/core -I$(srcdir)/core/include \
  $(patsubst -I%,-isystem %,$(LIBRARY_CFLAGS))
# The two -fno flags let loops with square roots and selections vectorise; they change no result.
AM_CFLAGS = -std=c11 -Wall -Wextra -Wpedantic $(WERROR_CFLAGS) $(OPENMP_CFLAGS) \
  -fno-math-errno -fno-trapping-math
# Every libtool library is a plugin, built from the source file of the same name.
AM_LDFLAGS = -module -avoid-version -Wl,--as-needed
AM_LIBTOOLFLAGS = --quiet
LIBS += -lm

noinst_LIBRARIES = libpanta.a
libpanta_a_SOURCES =
libpanta_a_LIBADD =

bin_PROGRAMS = panta
panta_SOURCES =
panta_LDADD = libpanta.a $(LIBRARY_LIBS)
panta_LDFLAGS = -Wl,--as-needed

eosdir = $(pkglibdir)/eos
fluxdir = $(pkglibdir)/flux
limiterdir = $(pkglibdir)/limiter
meshmotiondir = $(pkglibdir)/meshmotion
bcdir = $(pkglibdir)/bc
sourcedir = $(pkglibdir)/source
rheologydir = $(pkglibdir)/rheology
# Private shared objects, which keep large libraries out of runs that do not need them.
solverdir = $(pkglibdir)/solver
solver_LTLIBRARIES =

check_PROGRAMS =
EXTRA_PROGRAMS =
BUILT_SOURCES =
CLEANFILES =
EXTRA_DIST = README.md
TESTS =

# A test program prints TAP, the Test Anything Protocol.
TAP_DRIVER = env AM_TAP_AWK='$(AWK)' $(SHELL) $(srcdir)/.autotools/tap-driver.sh
LOG_DRIVER = $(TAP_DRIVER)
TEST_EXTENSIONS = .lua
AM_TESTS_ENVIRONMENT = unset PANTA_PLUGIN_PATH; export PANTA='$(abs_builddir)/panta' \
  PANTA_SOURCE='$(abs_srcdir)' PANTA_BUILD='$(abs_builddir)';

include core/base/local.mk
include core/mesh/local.mk
include core/model/local.mk
include core/fem/local.mk
include core/fem/preconditioners.mk
include core/plugin/local.mk
include core/kernels/local.mk
include core/stages/local.mk
include core/health/local.mk
include core/case/local.mk
include core/output/local.mk
include core/cli/local.mk
include plugins/eos/local.mk
include plugins/flux/local.mk
include plugins/limiters/local.mk
include plugins/meshmotion/local.mk
include plugins/bc/local.mk
include plugins/source/local.mk
include plugins/rheology/local.mk
include scripts/local.mk
include tests/unit/local.mk
include tests/cases/local.mk
include tests/validation/local.mk
include tests/bench/local.mk
include tests/fuzz/local.mk

# The tarball takes these whole, so no fragment needs to list headers or data.
SOURCE_TREE = core plugins scripts tests docs .ci .clang-format .clang-tidy .luacheckrc
BUILD_PRODUCTS = *.o *.lo *.la *.a *.log *.trs *.out .deps .libs .dirstamp __pycache__
dist-hook:
	chmod -R u+w $(distdir)
	tar -C $(srcdir) -cf - $(BUILD_PRODUCTS:%=--exclude='%') $(SOURCE_TREE) | tar -C $(distdir) -xf -

install-data-local: install-manual
install-manual:
	$(MKDIR_P) '$(DESTDIR)$(docdir)'
	cd $(srcdir)/docs && find . -type f ! -name '*.1' \
	  -exec install -D -m 644 {} '$(DESTDIR)$(docdir)/{}' ';'

uninstall-local: uninstall-manual
uninstall-manual:
	cd $(srcdir)/docs && find . -type f -exec rm -f '$(DESTDIR)$(docdir)/{}' ';'

LINT_CPPFLAGS = -I$(abs_builddir) $(subst -I$(srcdir)/,-I,$(AM_CPPFLAGS)) $(CPPFLAGS)
# FILES are files or folders of the source tree; the default is all.
lint: $(BUILT_SOURCES) config.h
	@LINT_CFLAGS='-std=c11 -fopenmp -DHAVE_CONFIG_H $(LINT_CPPFLAGS)' $(srcdir)/scripts/lint $(FILES)

# Three more builds, so they are not optimised and run few tests. They have the same flags and
# relative paths, so that Debian's ccache, if it is there, compiles most files once.
CLEANFILES += distcheck.log
PACKAGING_FLAGS = --disable-dependency-tracking --disable-vector-paths CFLAGS=-O0
PACKAGING_ENVIRONMENT = export PATH="/usr/lib/ccache:$$PATH" PACKAGING_FLAGS='$(PACKAGING_FLAGS)';
check-packaging:
	$(PACKAGING_ENVIRONMENT) $(MAKE) distcheck DISTCHECK_CONFIGURE_FLAGS='--quiet $(PACKAGING_FLAGS)' \
	  TESTS=tests/cases/test_command.lua >distcheck.log 2>&1 || { tail -n 40 distcheck.log; exit 1; }
	$(PACKAGING_ENVIRONMENT) $(AM_TESTS_ENVIRONMENT) PANTA_TARBALL='$(abs_builddir)/$(distdir).tar.gz' \
	  $(LUA) $(AM_LUA_LOG_FLAGS) $(srcdir)/tests/cases/packaging.lua

.PHONY: install-manual uninstall-manual lint check-packaging
