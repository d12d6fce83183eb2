-- Installs from the tarball and from a clone, and runs with nothing left but the installation.
-- `make check-packaging` runs this; it builds twice, so it is no part of `make check`.
local t = require "harness"
local lfs = require "lfs"

local function install_and_run(fetch)
  local prefix = lfs.currentdir() .. "/prefix"
  local env = { PREFIX = prefix, PKG_CONFIG_PATH = prefix .. "/lib/pkgconfig", MAKEFLAGS = "" }
  local function shell(line) return t.shell("set -e; " .. line, env):expect(0) end
  shell(fetch)
  shell([[mkdir source/build; cd source/build
    ../configure --prefix="$PREFIX" --disable-dependency-tracking --disable-vector-paths CFLAGS=-O0
    make -j"$(nproc)" install; cd ../..; rm -rf source]])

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
end

t.test("the tarball installs a working command", function()
  local tarball = t.quote(assert(os.getenv("PANTA_TARBALL")))
  install_and_run("mkdir source; tar -C source --strip-components=1 -xf " .. tarball)
end)

t.test("a clone installs a working command", function()
  if not t.exists(t.source .. "/.git") then t.skip("the source is no git repository") end
  local url = t.quote("file://" .. t.source)
  install_and_run("git clone -q " .. url .. " source; cd source; autoreconf --install")
end)

t.finish()
