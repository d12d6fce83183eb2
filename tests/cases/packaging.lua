-- Installs from the tarball and from a clone, and runs with nothing left but the installation.
-- `make check-packaging` runs this; it builds twice, so it is no part of `make check`.
local t = require "harness"
local lfs = require "lfs"

-- The depth is that of `make distcheck`, for ccache.
local CONFIGURE = "mkdir -p source/build/sub; cd source/build/sub; "
  .. "../../configure $PACKAGING_FLAGS "
local UNPACK = "mkdir source; tar -C source --strip-components=1 -xf "
  .. t.quote(assert(os.getenv("PANTA_TARBALL")))

-- Returns what configure said.
local function install_and_run(fetch, options)
  local prefix = lfs.currentdir() .. "/prefix"
  local env = { PREFIX = prefix, PKG_CONFIG_PATH = prefix .. "/lib/pkgconfig", MAKEFLAGS = "" }
  local function shell(line) return t.shell("set -e; " .. line, env):expect(0) end
  shell(fetch)
  local configured = shell(CONFIGURE .. '--prefix="$PREFIX" ' .. (options or ""))
  shell('make -C source/build/sub -j"$(nproc)" install; rm -rf source')

  shell([[mkdir elsewhere; cd elsewhere
    "$PREFIX/bin/panta" run "$PREFIX/share/panta/cases/sod.lua" n=50 --threads 1
    "$PREFIX/bin/panta" new-plugin eos gas; make -C gas
    PANTA_PLUGIN_PATH=gas "$PREFIX/bin/panta" plugins --test gas]])
  local summary = t.json(t.read("elsewhere/sod.out/summary.json"))
  t.equal(summary.status, "finished")
  t.at_most(summary.lines.centre.errors.rho.share, 0.03, "the density's error on 50 cells")

  t.contains(shell("pkg-config --cflags panta").stdout, "-I" .. prefix .. "/include")
  shell('test -f "$(pkg-config --variable=plugindir panta)/eos/ideal.so"')
  t.contains(t.read(prefix .. "/share/man/man1/panta.1"), ".TH PANTA")
  t.ok(t.exists(prefix .. "/share/doc/panta/plugins.md"), "the manual")
  return configured
end

local function needs(command)
  if t.shell("command -v " .. command).status ~= 0 then t.skip("no " .. command) end
end

-- As on a cluster: libraries under their own projects' names in a prefix, and no test tools.
t.test("the tarball installs a working command, from a prefix and with MPICH", function()
  local has_mpich = t.shell("command -v mpicc.mpich").status == 0
  local configured = install_and_run(UNPACK .. [[; mkdir -p prefix/lib/pkgconfig
    cp "$(pkg-config --variable=pcfiledir lua5.4)/lua5.4.pc" prefix/lib/pkgconfig/lua.pc
    cp "$(pkg-config --variable=pcfiledir hdf5-serial)/hdf5-serial.pc" prefix/lib/pkgconfig/hdf5.pc
  ]], "CUNIT_LIBS=-labsent LUA=/absent" .. (has_mpich and " MPICC=mpicc.mpich" or ""))
  for _, part in ipairs { "LUA... from lua.pc", "HDF5... from hdf5.pc", "CUNIT... no" } do
    t.contains(configured.stdout, part)
  end
  t.optional(function()
    needs "mpicc.mpich"
    t.contains(configured.stderr, "hypre built with the MPI from mpicc.mpich")
    local run = "prefix/bin/panta run prefix/share/panta/cases/sod.lua n=50 --threads 1"
    local serial = t.json(t.read("elsewhere/sod.out/summary.json")).lines.centre.errors.rho.share
    for _, way in ipairs { "", "-pmi-port" } do
      t.shell("timeout -k 5 300 mpiexec.mpich -launcher fork -hosts 127.0.0.1 -iface lo -n 2 "
        .. way .. " " .. run, { UCX_TLS = "self,sm" }):expect(0)
      local summary = t.json(t.read("sod.out/summary.json"))
      t.equal(summary.ranks, 2)
      t.near(summary.lines.centre.errors.rho.share, serial, 1e-7)
    end
    t.shell(t.mpirun(2) .. run, { UCX_TLS = "self,sm" }):expect(2, "2 processes, but MPI joins 1")
  end)
end)

t.test("CC may be MPI's wrapper, and clang; the tests then ask for their tools", function()
  needs "clang"
  local env = { OMPI_CC = "clang", MAKEFLAGS = "" }
  local configured = t.shell(UNPACK .. "; " .. CONFIGURE
    .. "--enable-werror CC=mpicc CUNIT_LIBS=-labsent", env):expect(0)
  t.contains(configured.stdout, "MPI is the one from mpicc")
  t.lacks(configured.stderr, "WARNING")
  t.shell("make -C source/build/sub core/base/mpi.la core/fem/amg.la "
    .. "core/kernels/transport/libplain2d_a-update.o", env):expect(0)
  t.shell("make -C source/build/sub test-tools", env):expect(2, "libcunit1-dev")
end)

t.test("configure names every library that is not what the code assumes", function()
  t.write("odd/metis.h", "typedef long idx_t;\nint METIS_PartGraphKway(void);\n")
  t.write("odd/libdeflate.h", "#include_next <libdeflate.h>\n#undef LIBDEFLATE_VERSION_MINOR\n"
    .. "#define LIBDEFLATE_VERSION_MINOR 6\n")
  t.write("odd/HYPRE_config.h",
    "#include_next <HYPRE_config.h>\n#define HYPRE_USING_DEVICE_MEMORY 1\n")
  t.shell(UNPACK .. "; " .. CONFIGURE .. "--with-mpi --with-hypre CPPFLAGS=-I../../../odd")
    :expect(1, "METIS 5 with 32-bit indices: the one", "libdeflate 1.7 or later (DEFLATE): the one",
      "is for a GPU")
end)

t.test("a clone installs a working command", function()
  if not t.exists(t.source .. "/.git") then t.skip("the source is no git repository") end
  local url = t.quote("file://" .. t.source)
  install_and_run("git clone -q " .. url .. " source; cd source; autoreconf --install")
end)

t.finish()
