-- Every shipped case starts as it is, and the modules that they use do what they say.
local t = require "harness"

local cases = t.source .. "/scripts/cases"

for _, file in ipairs(t.list(cases)) do
  local name = file:match("(.*)%.lua$")
  if name then
    t.test(name .. " runs to its end on a coarse mesh, from another folder", function()
      local run = t.run(name, { n = 8 }):expect(0)
      t.equal(run:summary().status, "finished")
      t.equal(table.concat(run:summary().warnings, "\n"), "", "warnings")
      t.ok(t.exists(run:path("report.html")), "a report is written")
    end)
  end
end

-- Runs Lua with lib.mesh as `mesh`, and a cache in the scratch folder.
local function make_mesh(text, env)
  local path = ("package.path = %q; local mesh = require 'lib.mesh'\n"):format(cases .. "/?.lua")
  t.write("my case/make.lua", path .. "io.write((" .. text .. "))")
  env = env or { PANTA_CACHE = "it's a cache" }
  return t.shell("lua5.4 'my case/make.lua'", env)
end

local function describe(path) return t.json(t.panta { "mesh", path, "--json" }:expect(0).stdout) end

t.test("a jittered box fills its rectangle, and depends on its seed alone", function()
  local box = "mesh.jittered { lower = { -1, 0 }, upper = { 2, 1 }, cells = { 9, 4 }, seed = %d }"
  local path = make_mesh(box:format(1)):expect(0).stdout
  local found, text = describe(path), t.read(path)
  t.equal(found.elements, 72)
  t.near(found.volume, 3, 1e-13)
  for name, faces in pairs { xmin = 4, xmax = 4, ymin = 9, ymax = 9 } do
    t.equal(found.boundaries[name], faces, name)
  end
  os.remove(path)
  t.equal(t.read(make_mesh(box:format(1)).stdout), text)
  t.ok(t.read(make_mesh(box:format(2)).stdout) ~= text, "another seed gives another mesh")
end)

t.test("a Gmsh mesh is kept until its geometry or numbers change", function()
  local geo = t.read(cases .. "/geometry/rectangle.geo")
  t.write("my case/box.geo", geo)
  local call = "mesh.gmsh('box.geo', { h = 0.5, width = %g })"
  local path = make_mesh(call:format(2)):expect(0).stdout
  t.near(describe(path).volume, 2, 1e-13)
  t.write(path, "kept")
  t.equal(t.read(make_mesh(call:format(2)).stdout), "kept")
  t.near(describe(make_mesh(call:format(3)).stdout).volume, 3, 1e-13)
  t.write("my case/box.geo", (geo:gsub("height = 1", "height = 2")))
  t.near(describe(make_mesh(call:format(2)).stdout).volume, 4, 1e-13)
end)

t.test("a broken or missing geometry is named, and leaves no mesh", function()
  t.write("my case/bad.geo", "Point(1) = {0, 0;\n")
  make_mesh("mesh.gmsh('bad.geo')"):expect(1, "Gmsh failed", "bad.geo")
  make_mesh("mesh.gmsh('absent.geo')"):expect(1, "absent.geo")
  t.equal(#t.list("it's a cache"), 0)
end)

t.test("without a usable cache, the mesh goes into the temporary folder", function()
  t.write("file", "")
  local box = "mesh.jittered { lower = { 0, 0 }, upper = { 1, 1 }, cells = { 2, 2 } }"
  local made = make_mesh(box, { PANTA_CACHE = "file/cache", TMPDIR = "." }):expect(0)
  t.contains(made.stdout, "/panta-cache-")
end)

t.finish()
