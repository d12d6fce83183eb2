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

dnl Every missing library is noted, so that one message lists all the packages to install.
missing=
AC_DEFUN([PANTA_MISSING], [missing="$missing $1"])

dnl PANTA_MODULE(PREFIX, pkg-config name, Debian package)
AC_DEFUN([PANTA_MODULE], [PKG_CHECK_MODULES([$1], [$2], [], [PANTA_MISSING([$3])])])

dnl PANTA_LIBRARY(PREFIX, header, function, default flags, default libraries, if absent)
dnl is for a library without a pkg-config file.
AC_DEFUN([PANTA_LIBRARY], [
  AC_ARG_VAR([$1_CFLAGS], [C compiler flags for $1])
  AC_ARG_VAR([$1_LIBS], [linker flags for $1])
  : "${$1_CFLAGS=$4}" "${$1_LIBS=$5}"
  saved_CPPFLAGS=$CPPFLAGS saved_LIBS=$LIBS
  CPPFLAGS="$CPPFLAGS $$1_CFLAGS" LIBS="$$1_LIBS $LIBS"
  AC_MSG_CHECKING([for $1])
  AC_LINK_IFELSE([AC_LANG_PROGRAM([[#include <$2>]], [[void *volatile f = (void *)$3; return !f;]])],
    [AC_MSG_RESULT([yes])], [AC_MSG_RESULT([no]); $1_CFLAGS= $1_LIBS=; $6])
  CPPFLAGS=$saved_CPPFLAGS LIBS=$saved_LIBS])

m4_ifndef([PKG_PROG_PKG_CONFIG], [m4_fatal([install the Debian package pkg-config])])
PKG_PROG_PKG_CONFIG
AS_IF([test -z "$PKG_CONFIG"], [PANTA_MISSING([pkg-config])])
PKG_INSTALLDIR

AC_OPENMP
AS_IF([test "$ac_cv_prog_c_openmp" = unsupported], [PANTA_MISSING([libomp-dev])])
PANTA_LIBRARY([LTDL], [ltdl.h], [lt_dlinit], [], [-lltdl], [PANTA_MISSING([libltdl-dev])])
PANTA_LIBRARY([CHOLMOD], [cholmod.h], [cholmod_start], [-isystem /usr/include/suitesparse],
  [-lcholmod], [PANTA_MISSING([libsuitesparse-dev])])
PANTA_MODULE([LUA], [lua5.4], [liblua5.4-dev])
PANTA_MODULE([DEFLATE], [libdeflate], [libdeflate-dev])
PANTA_MODULE([PNG], [libpng], [libpng-dev])
PANTA_MODULE([HDF5], [hdf5-serial], [libhdf5-dev])
PANTA_MODULE([CJSON], [libcjson], [libcjson-dev])
PANTA_MODULE([CAIRO], [cairo], [libcairo2-dev])
PANTA_MODULE([CUNIT], [cunit], [libcunit1-dev])
AC_PATH_PROG([LUA], [lua5.4])
AS_IF([test -z "$LUA"], [PANTA_MISSING([lua5.4])])

AC_ARG_WITH([mpi], [AS_HELP_STRING([--without-mpi], [build without MPI, METIS and hypre])])
have_mpi=no
AS_IF([test "$with_mpi" != no], [
  have_mpi=yes
  PKG_CHECK_MODULES([MPI], [mpi-c], [], [have_mpi=no])
  PANTA_LIBRARY([METIS], [metis.h], [METIS_PartGraphKway], [], [-lmetis], [have_mpi=no])])
AS_IF([test "$have_mpi" = yes], [AC_DEFINE([HAVE_MPI], [1], [MPI and METIS are available])],
  [test "$with_mpi" = yes], [PANTA_MISSING([libopenmpi-dev libmetis-dev])],
  [AC_MSG_NOTICE([no MPI or no METIS (Debian packages libopenmpi-dev, libmetis-dev): runs have one rank])])
AM_CONDITIONAL([HAVE_MPI], [test "$have_mpi" = yes])

AC_ARG_WITH([hypre], [AS_HELP_STRING([--without-hypre], [build without the "amg" solver])])
have_hypre=no
AS_IF([test "$with_hypre" != no && test "$with_mpi" != no], [
  have_hypre=yes
  PANTA_LIBRARY([HYPRE], [HYPRE_parcsr_ls.h], [HYPRE_BoomerAMGCreate],
    [-isystem /usr/include/hypre $MPI_CFLAGS], [-lHYPRE $MPI_LIBS], [have_hypre=no])])
AS_IF([test "$have_hypre" = yes], [AC_DEFINE([HAVE_HYPRE], [1], [hypre is available])],
  [test "$with_hypre" = yes], [PANTA_MISSING([libhypre-dev])],
  [AC_MSG_NOTICE([no hypre (Debian package libhypre-dev): the "amg" solver is left out])])
AM_CONDITIONAL([HAVE_HYPRE], [test "$have_hypre" = yes])

AS_IF([test -n "$missing"], [AC_MSG_ERROR([some dependencies are missing. On Debian:
  apt-get install$missing])])

AC_CONFIG_HEADERS([config.h:.autotools/config.h.in])
AC_CONFIG_FILES([Makefile panta.pc:core/plugin/panta.pc.in
  panta-uninstalled.pc:core/plugin/panta-uninstalled.pc.in])
AC_OUTPUT
