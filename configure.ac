AC_PREREQ([2.69])
AC_INIT([panta], [0.2.0])
AC_CONFIG_SRCDIR([core/cli/main.c])
AC_CONFIG_AUX_DIR([.autotools])
AC_CONFIG_MACRO_DIRS([.autotools])
AM_INIT_AUTOMAKE([1.16 foreign subdir-objects tar-ustar -Wall -Wno-portability])
AM_SILENT_RULES([yes])
AC_REQUIRE_AUX_FILE([tap-driver.sh])

dnl Autoconf's tests remove core dumps, and would stumble over the folder of that name.
rm() {
  if test "$[]1 $[]2" = "-f core"; then shift 2; set -- -f "$[]@"; fi
  command rm "$[]@"
}

: "${CFLAGS=-O2}"
AC_SUBST([ARFLAGS], [cr])
AC_PROG_CC
AC_PROG_AWK
AM_PROG_AR
LT_INIT([disable-static])
AC_CANONICAL_HOST

AC_ARG_ENABLE([vector-paths], [AS_HELP_STRING([--disable-vector-paths],
  [leave out the AVX2 and AVX-512 kernels: a quicker build of a slower solver])])
AM_CONDITIONAL([X86_64], [test "$host_cpu" = x86_64 && test "$enable_vector_paths" != no])

AC_ARG_ENABLE([werror], [AS_HELP_STRING([--enable-werror], [treat warnings as errors])])
AS_IF([test "$enable_werror" = yes], [AC_SUBST([WERROR_CFLAGS], [-Werror])])

dnl The kernels' loops are tuned with these where the compiler has them; clang lacks the first.
for flag in -fpeel-loops -fno-tree-slp-vectorize; do
  AC_MSG_CHECKING([whether $CC takes $flag])
  saved_CFLAGS=$CFLAGS CFLAGS="-Werror $flag"
  AC_COMPILE_IFELSE([AC_LANG_SOURCE([[int flag;]])],
    [AC_MSG_RESULT([yes]); LOOP_CFLAGS="$LOOP_CFLAGS $flag"], [AC_MSG_RESULT([no])])
  CFLAGS=$saved_CFLAGS
done
AC_SUBST([LOOP_CFLAGS])

m4_ifndef([PKG_PROG_PKG_CONFIG], [m4_fatal([install pkg-config, or add its pkg.m4 to ACLOCAL_PATH])])
PKG_PROG_PKG_CONFIG
PKG_INSTALLDIR

dnl Every missing library is noted, so that one message lists them all.
dnl PANTA_MISSING(what and why, Debian packages)
missing= packages=
AC_DEFUN([PANTA_MISSING], [missing="$missing
  $1" packages="$packages $2"])

dnl Prints those of the named pkg-config modules that lie in PKG_CONFIG_PATH. They come first, so
dnl that a loaded module's hdf5.pc wins over the system's hdf5-serial.pc.
modules_in_path() {
  for module; do
    (IFS=:; for folder in $PKG_CONFIG_PATH; do test -f "$folder/$module.pc" && echo "$module"; done)
  done
}

dnl PANTA_TRY(NAME, header, function, condition, where) sets `found` if NAME_CFLAGS and NAME_LIBS
dnl link, and the header meets the condition; `unfit` if they only link. hypre and a parallel HDF5
dnl include mpi.h.
AC_DEFUN([PANTA_TRY], [
  saved_CPPFLAGS=$CPPFLAGS saved_LIBS=$LIBS
  CPPFLAGS="$$1_CFLAGS $CPPFLAGS $MPI_CFLAGS" LIBS="$$1_LIBS $LIBS -lm"
  AC_LINK_IFELSE([AC_LANG_PROGRAM([[#include <$2>]], [[void *volatile f = (void *)$3; return !f;]])],
    [m4_ifblank([$4], [found=$5], [AC_COMPILE_IFELSE([AC_LANG_SOURCE([[#include <$2>
_Static_assert($4, "unfit");]])], [found=$5], [unfit=$5])])])
  CPPFLAGS=$saved_CPPFLAGS LIBS=$saved_LIBS])

dnl PANTA_FIND(NAME, header, function, condition, pkg-config modules, libraries, Debian's headers)
dnl takes the user's NAME_CFLAGS and NAME_LIBS, or else the first that works: a module; the libraries,
dnl by CPPFLAGS and LDFLAGS; those with Debian's folder of headers. `found` says which, or is empty.
AC_DEFUN([PANTA_FIND], [
  AC_ARG_VAR([$1_CFLAGS], [C compiler flags for $1])
  AC_ARG_VAR([$1_LIBS], [linker flags for $1])
  AC_MSG_CHECKING([for $1])
  found= unfit=
  AS_IF([test -n "${$1_CFLAGS+set}${$1_LIBS+set}"], [ways=given],
    [ways="$(modules_in_path $5) $5 plain m4_ifnblank([$7], [debian])"])
  for way in $ways; do
    AS_CASE([$way],
      [given], [: "${$1_LIBS=$6}"; where="from $1_CFLAGS and $1_LIBS"],
      [plain], [$1_CFLAGS= $1_LIBS="$6" where="as $6"],
      [debian], [$1_CFLAGS="-isystem $7" $1_LIBS="$6" where="in $7"],
      [test -n "$PKG_CONFIG" && $PKG_CONFIG --exists "$way" || continue
       $1_CFLAGS=$($PKG_CONFIG --cflags "$way") $1_LIBS=$($PKG_CONFIG --libs "$way")
       where="from $way.pc"])
    PANTA_TRY([$1], [$2], [$3], [$4], [$where])
    test -z "$found" || break
  done
  AS_IF([test -z "$found"], [$1_CFLAGS= $1_LIBS=])
  why="not found"
  test -z "$unfit" || why="the one $unfit is not that"
  AC_MSG_RESULT([${found:-no}])])

dnl PANTA_NEED(what, Debian package) follows a PANTA_FIND.
AC_DEFUN([PANTA_NEED], [AS_IF([test -z "$found"], [PANTA_MISSING([$1: $why], [$2])])])

dnl MPI: the user's flags; a CC that has it; MPICC; PKG_CONFIG_PATH; mpicc; the system's modules.
AC_ARG_WITH([mpi], [AS_HELP_STRING([--without-mpi], [build without MPI, METIS and hypre])])
AC_ARG_VAR([MPICC], [the compiler wrapper of the MPI to use])
AC_ARG_VAR([MPI_CFLAGS], [C compiler flags for MPI])
AC_ARG_VAR([MPI_LIBS], [linker flags for MPI])
mpi_modules="mpi-c ompi-c mpich mpi" mpi_found=
AS_IF([test "$with_mpi" = no], [ways=],
  [test -n "$MPI_CFLAGS$MPI_LIBS"], [ways=given with_mpi=yes],
  [test -n "$MPICC"], [ways=wrapper with_mpi=yes],
  [ways="compiler $(modules_in_path $mpi_modules) wrapper $mpi_modules"])
AC_MSG_CHECKING([for MPI])
for way in $ways; do
  test "$way" = given || MPI_CFLAGS= MPI_LIBS=
  AS_CASE([$way],
    [given], [where="from MPI_CFLAGS and MPI_LIBS"],
    [compiler], [where="from $CC"],
    [wrapper], [where="from ${MPICC:-mpicc}"
      for word in $(${MPICC:-mpicc} -show 2>/dev/null | tr -d '"'); do
        AS_CASE([$word], [-I*], [MPI_CFLAGS="$MPI_CFLAGS $word"],
          [-L* | -l* | -Wl,* | -pthread], [MPI_LIBS="$MPI_LIBS $word"])
      done],
    [test -n "$PKG_CONFIG" && $PKG_CONFIG --exists "$way" || continue
     MPI_CFLAGS=$($PKG_CONFIG --cflags "$way") MPI_LIBS=$($PKG_CONFIG --libs "$way")
     where="from $way.pc"])
  found=
  PANTA_TRY([MPI], [mpi.h], [MPI_Comm_split_type], [], [$where])
  mpi_found=$found
  test -z "$found" || break
done
AC_MSG_RESULT([${mpi_found:-no}])
AS_IF([test -z "$mpi_found"], [MPI_CFLAGS= MPI_LIBS=], [test "$way" = compiler], [with_mpi=yes])

no_ranks="MPI 3 or later: not found${MPICC:+ by $MPICC -show}" no_amg=
AS_IF([test -n "$mpi_found"], [
  PANTA_FIND([METIS], [metis.h], [METIS_PartGraphKway], [sizeof(idx_t) == 4], [metis], [-lmetis])
  AS_IF([test -n "$found"], [no_ranks=], [no_ranks="METIS 5 with 32-bit indices: $why"])])
AS_IF([test -z "$no_ranks"], [AC_DEFINE([HAVE_MPI], [1], [MPI and METIS are available])],
  [test "$with_mpi" = yes], [PANTA_MISSING([$no_ranks], [libopenmpi-dev libmetis-dev])])
AM_CONDITIONAL([HAVE_MPI], [test -z "$no_ranks"])

dnl hypre 2.20 gives its version only as a text. A hypre of another MPI links, and then crashes.
AC_ARG_WITH([hypre], [AS_HELP_STRING([--without-hypre], [build without the "amg" solver])])
AS_IF([test "$with_hypre" = no || test -z "$mpi_found"], [no_amg="hypre needs MPI"], [
  PANTA_FIND([HYPRE], [HYPRE_parcsr_ls.h], [HYPRE_BoomerAMGCreate],
    [sizeof(HYPRE_Int) == 4 && sizeof(HYPRE_BigInt) == 4 && sizeof(HYPRE_Complex) == 8],
    [], [-lHYPRE $MPI_LIBS], [/usr/include/hypre])
  AS_IF([test -z "$found"], [no_amg="hypre with 32-bit indices and double precision: $why"], [
    saved_CPPFLAGS=$CPPFLAGS saved_LIBS=$LIBS
    HYPRE_LIBS="$HYPRE_LIBS $MPI_LIBS"
    CPPFLAGS="$HYPRE_CFLAGS $CPPFLAGS $MPI_CFLAGS" LIBS="$HYPRE_LIBS $LIBS -lm"
    echo '#include <HYPRE_config.h>' | $CC $CPPFLAGS -dM -E - >conftest.macros
    AS_IF([! grep -Eq 'HYPRE_RELEASE_VERSION "(2\.@<:@2-9@:>@@<:@0-9@:>@|@<:@3-9@:>@)\.' conftest.macros],
        [no_amg="hypre 2.20 or later: the one $found is older"],
      [grep -Eq 'HYPRE_USING_(GPU|CUDA|HIP|SYCL|DEVICE_OPENMP|DEVICE_MEMORY|UNIFIED_MEMORY) ' conftest.macros],
        [no_amg="hypre with host memory: the one $found is for a GPU"],
      [grep -q 'HYPRE_SEQUENTIAL ' conftest.macros],
        [no_amg="hypre with MPI: the one $found has none"],
      [AC_LINK_IFELSE([AC_LANG_PROGRAM([[#include <HYPRE_parcsr_ls.h>]],
          [[return MPI_Init(0, 0) + HYPRE_Init();]])],
         [mpis=$(ldd ./conftest$EXEEXT 2>/dev/null | grep -Eo 'libmpi(ch)?\.so\.@<:@0-9@:>@+' | sort -u)],
         [mpis="another MPI"])
       test "$(echo $mpis | wc -w)" -le 1 ||
         no_amg="hypre built with the MPI $mpi_found: the one $found has another"])
    rm -f conftest.macros
    CPPFLAGS=$saved_CPPFLAGS LIBS=$saved_LIBS])])
AS_IF([test -z "$no_amg"], [AC_DEFINE([HAVE_HYPRE], [1], [hypre is available])],
  [HYPRE_CFLAGS= HYPRE_LIBS=
   AS_IF([test "$with_hypre" = yes], [PANTA_MISSING([$no_amg], [libhypre-dev])])])
AM_CONDITIONAL([HAVE_HYPRE], [test -z "$no_amg"])

AC_OPENMP
AS_IF([test "$ac_cv_prog_c_openmp" = unsupported], [PANTA_MISSING([OpenMP for $CC], [libomp-dev])])
PANTA_FIND([LTDL], [ltdl.h], [lt_dlinit], [], [], [-lltdl])
PANTA_NEED([libltdl (LTDL)], [libltdl-dev])
PANTA_FIND([CHOLMOD], [cholmod.h], [cholmod_start], [], [CHOLMOD], [-lcholmod],
  [/usr/include/suitesparse])
PANTA_NEED([SuiteSparse's CHOLMOD], [libsuitesparse-dev])
PANTA_FIND([LUA], [lua.h], [lua_newstate], [LUA_VERSION_NUM == 504], [lua5.4 lua-5.4 lua54 lua],
  [-llua -ldl])
PANTA_NEED([Lua 5.4 (LUA)], [liblua5.4-dev])
dnl Level 0, which stores without compressing, came with 1.7.
PANTA_FIND([DEFLATE], [libdeflate.h], [libdeflate_crc32],
  [100 * LIBDEFLATE_VERSION_MAJOR + LIBDEFLATE_VERSION_MINOR >= 107], [libdeflate], [-ldeflate])
PANTA_NEED([libdeflate 1.7 or later (DEFLATE)], [libdeflate-dev])
PANTA_FIND([PNG], [png.h], [png_create_write_struct], [], [libpng], [-lpng])
PANTA_NEED([libpng (PNG)], [libpng-dev])
PANTA_FIND([HDF5], [hdf5.h], [H5Fcreate], [H5_VERSION_GE(1, 10, 2)], [hdf5-serial hdf5], [-lhdf5])
PANTA_NEED([HDF5 1.10.2 or later], [libhdf5-dev])
found=
PANTA_TRY([HDF5], [hdf5.h], [H5Pset_file_locking], [], [yes])
AS_IF([test -n "$found"],
  [AC_DEFINE([HAVE_H5PSET_FILE_LOCKING], [1], [HDF5 is 1.10.7 or later, and not 1.12.0])])
PANTA_FIND([CJSON], [cJSON.h], [cJSON_CreateObject], [], [libcjson], [-lcjson])
PANTA_NEED([cJSON (CJSON)], [libcjson-dev])
PANTA_FIND([CAIRO], [cairo-svg.h], [cairo_svg_surface_create_for_stream], [], [cairo], [-lcairo])
PANTA_NEED([Cairo with SVG (CAIRO)], [libcairo2-dev])

AS_IF([test -n "$missing"], [AC_MSG_ERROR([these are needed:$missing
Load their modules, add their prefix to PKG_CONFIG_PATH, CPPFLAGS and LDFLAGS, or set
NAME_CFLAGS and NAME_LIBS; see docs/parallel.md. On Debian:
  apt-get install$packages])])

dnl Only `make check` needs these, and it says so.
PANTA_FIND([CUNIT], [CUnit/CUnit.h], [CU_initialize_registry], [], [cunit], [-lcunit])
test -n "$found" || MISSING_TEST_TOOLS=libcunit1-dev
AC_PATH_PROGS([LUA], [lua5.4 lua54 lua], [lua5.4])
$LUA -v 2>/dev/null | grep -q 'Lua 5\.4' || MISSING_TEST_TOOLS="$MISSING_TEST_TOOLS lua5.4"
AC_SUBST([MISSING_TEST_TOOLS])

AC_CONFIG_HEADERS([config.h:.autotools/config.h.in])
AC_CONFIG_FILES([Makefile panta.pc:core/plugin/panta.pc.in
  panta-uninstalled.pc:core/plugin/panta-uninstalled.pc.in])
AC_OUTPUT

AS_IF([test -z "$no_ranks"], [AC_MSG_NOTICE([MPI is the one $mpi_found])],
  [test "$with_mpi" != no], [AC_MSG_WARN([runs will have one rank. Needed is $no_ranks])])
AS_IF([test -n "$no_amg" && test "$with_hypre" != no && test -n "$mpi_found"],
  [AC_MSG_WARN([the "amg" solver is left out. Needed is $no_amg])])
