local t = require "harness"

local function describe(file, ...)
  return t.json(t.panta { "mesh", file, "--json" }:expect(0, ...).stdout)
end

local function gmsh(geometry, options, file)
  if t.shell("command -v gmsh").status ~= 0 then t.skip("no gmsh") end
  t.write("shape.geo", geometry)
  t.shell(("gmsh shape.geo -v 1 %s -o %s"):format(options, file)):expect(0)
  return file
end

local function expect_groups(mesh, wanted, what)
  for name, faces in pairs(wanted) do t.equal(mesh.boundaries[name], faces, what .. " " .. name) end
  for name in pairs(mesh.boundaries) do t.ok(wanted[name], what .. " has no " .. name) end
end

t.test("public meshes give the figures of their manifest", function()
  local refusals = { partitioned = "one part of a partitioned mesh", tilted = "not flat" }
  local simplices = { tri = 1, tet = 1, tet10 = 1, quad = 2 }
  for line in t.read(t.shared("meshes/manifest.tsv")):gmatch("\n([^\n]+)") do
    local fields = {}
    for field in line:gmatch("[^\t]+") do fields[#fields + 1] = field end
    local name, dim, vertices, cells, volume, names, quirk = fields[1], table.unpack(fields, 6)
    local file, cause = t.shared("meshes/" .. name), nil
    for sign, message in pairs(refusals) do
      if quirk:find(sign) then cause = message end
    end
    if cause then
      t.panta { "mesh", file }:expect(2, name, cause)
    else
      local mesh, elements, groups = describe(file), 0, {}
      for shape, count in cells:gmatch("(%w+):(%d+)") do
        elements = elements + simplices[shape] * count
      end
      for group, faces in names:gmatch("#?([^;]+):(%d+)") do groups[group] = tonumber(faces) end
      t.equal(mesh.dim, tonumber(dim), name)
      t.equal(mesh.vertices, tonumber(vertices), name)
      t.equal(mesh.elements, elements, name)
      t.near(mesh.volume, tonumber(volume), 1e-11 * volume, name)
      t.equal(mesh.unnamed_faces, tonumber(quirk:match("(%d+) outer faces") or 0), name)
      expect_groups(mesh, groups, name)
    end
  end
end)

-- The rectangle 2 x 1 at z = 3 with 4 x 4 divisions: quadrilaterals left, triangles right.
local PLATE = [[
Point(1) = {0, 0, 3}; Point(2) = {1, 0, 3}; Point(3) = {2, 0, 3};
Point(4) = {2, 1, 3}; Point(5) = {1, 1, 3}; Point(6) = {0, 1, 3};
For i In {1:6}
  Line(i) = {i, i % 6 + 1};
EndFor
Line(7) = {2, 5};
Curve Loop(1) = {1, 7, 5, 6}; Plane Surface(1) = {1};
Curve Loop(2) = {7, -4, -3, -2}; Plane Surface(2) = {2};
Transfinite Curve{1, 2, 4, 5} = 3; Transfinite Curve{3, 6, 7} = 5;
Transfinite Surface{1, 2}; Recombine Surface{1};
]]
local PLATE_GROUPS = [[
Physical Curve("in") = {6}; Physical Curve("in let") = {6, 1}; Physical Curve(77) = {7};
Physical Surface("all") = {1, 2}; Physical Surface("left") = {1};
]]
-- Hexahedra and prisms, 2 x 1 x 1.
local BLOCK = PLATE .. [[
Extrude {0, 0, 1} { Surface{1, 2}; Layers{2}; Recombine; }
Physical Surface("floor") = {1, 2}; Physical Volume("all") = {1, 2};
]]
local FORMATS = {
  "-format msh22", "-format msh22 -bin", "-format msh40", "-format msh41", "-format msh41 -bin",
}

t.test("every Gmsh format and option gives the same plate", function()
  for _, format in ipairs(FORMATS) do
    for _, option in ipairs { "", "-order 2", "-save_parametric", "-part 3" } do
      local options = "-2 " .. format .. " " .. option
      local mesh = describe(gmsh(PLATE .. PLATE_GROUPS, options, "a.msh"),
        "8 quadrilaterals are cut", option == "-order 2" and "read by their corners" or nil)
      t.equal(("%d %d %d"):format(mesh.dim, mesh.vertices, mesh.elements), "2 25 32", options)
      t.near(mesh.volume, 2, 1e-13, options)
      expect_groups(mesh, { ["in"] = 4, ["in let"] = 6, ["77"] = 4 }, options)
      t.equal(mesh.interior_faces["77"], 4, options)
      t.equal(mesh.unnamed_faces, 10, options)
      -- A right triangle has the inradius (a + b - c) / 2; these have legs 1 and 2.
      t.near(mesh.quality.min, (3 - math.sqrt(5)) / 2 / math.sqrt(5) * math.sqrt(12), 1e-9, options)
    end
  end
end)

t.test("hexahedra and prisms of any order are cut conformingly", function()
  local incomplete = " -setnumber Mesh.SecondOrderIncomplete 1"
  for _, options in ipairs {
    "-format msh22", "-format su2", "-format msh41 -bin -order 2", "-order 2" .. incomplete,
    "-order 3", "-order 3" .. incomplete, "-order 4", "-order 4" .. incomplete, "-part 2",
  } do
    local mesh = describe(gmsh(BLOCK, "-3 " .. options, "a.msh"), "16 hexahedra", "32 prisms")
    t.equal(("%d %d %d"):format(mesh.vertices, mesh.elements, mesh.outer_faces), "75 192 128")
    t.near(mesh.volume, 2, 1e-12, options)
    expect_groups(mesh, { floor = 32 }, options)
  end
end)

local CUBE = 'SetFactory("OpenCASCADE"); Box(1) = {0, 0, 0, 1, 1, 1}; Mesh.MeshSizeMin = 0.4;\n'

t.test("pyramids join quadrilateral sides to tetrahedra", function()
  local geometry = CUBE .. "Transfinite Curve{:} = 4; Transfinite Surface{:}; Recombine Surface{:};"
  local incomplete = " -setnumber Mesh.SecondOrderIncomplete 1"
  for _, order in ipairs { 1, 2, 3, 4, 2 .. incomplete, 3 .. incomplete, 4 .. incomplete } do
    local mesh = describe(gmsh(geometry .. "\n", "-3 -order " .. order, "a.msh"), "54 pyramids")
    t.equal(mesh.outer_faces, 108)
    t.near(mesh.volume, 1, 1e-12)
  end
end)

t.test("common slips in Gmsh are named", function()
  local function expect(status, geometry, options, cause, file)
    gmsh(geometry, options, "a.msh")
    t.panta { "mesh", file or "a.msh" }:expect(status, cause)
  end
  expect(2, CUBE .. "Physical Surface(1) = {1:6};\n", "-3", "add a Physical Volume")
  expect(2, PLATE .. "Physical Curve(1) = {1:6};\n", "-2", "add a Physical Surface")
  expect(2, CUBE .. "Box(2) = {0.5, 0.3, 0.2, 1, 1, 1};\n", "-3", "overlap")
  expect(0, CUBE .. "Box(2) = {1, 0, 0, 1, 1, 1};\n", "-3", "thin walls")
  expect(0, PLATE .. PLATE_GROUPS, "-2 -format msh22 -save_all", "-save_all")
  expect(2, BLOCK, "-3 -part 2 -part_split", "one part of a partitioned mesh", "a_2.msh")
  t.panta { "mesh", "shape.geo" }:expect(2, "is a geometry")
end)

t.test("a mesh beyond the memory limit is refused by its header", function()
  local file = t.write("big.su2", "NDIME= 3\nNELEM= 3000000\n" .. ("10 0 1 2 3\n"):rep(1200000))
  local limited = "ulimit -d 2000000; " .. t.quote(t.command)
  if t.shell(limited .. " --version").status ~= 0 then t.skip("no start under a memory limit") end
  t.shell(limited .. " mesh " .. file):expect(2, "big.su2:3", "too large", "about 3 GB")
end)

t.test("the command explains its use and prints any name as JSON", function()
  t.panta { "mesh" }:expect(2, "usage: panta mesh FILE")
  t.panta { "mesh", "a.msh", "--jsno" }:expect(2, "--jsno")
  t.panta { "mesh", "absent.msh" }:expect(2, "cannot open absent.msh")
  local square = t.read(t.source .. "/tests/fuzz/mesh/square.su2")
  local file = t.write("a.su2", (square:gsub("wall two", '<c\xF4t\xE9 "\\>')))
  t.equal(describe(file).boundaries['<côté "\\>'], 2)
  t.contains(t.panta { "mesh", file }:expect(0).stdout, '"9": 1 faces, 1 of them interior')
end)

t.finish()
