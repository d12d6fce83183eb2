-- A case with a mistake is refused with status 2, by a message that names the file and the cause.
local t = require "harness"

-- Later keys replace earlier ones; `keys` begins on line 7.
local function case(keys)
  return [[
local gas = { "ideal", gamma = 1.4 }
local box = { lower = { 0, 0 }, upper = { 1, 1 }, cells = { 4, 4 } }
return {
  mesh = { box = box }, material = { eos = gas }, initial = { rho = 1, p = 1 },
  boundary = { default = "slip" }, time = { stop = 0.1 },

]] .. keys .. "\n}"
end

-- Each row is the keys, then what the message must hold.
local function refused(name, rows, prepare)
  t.test(name, function()
    if prepare then prepare() end
    for _, row in ipairs(rows) do
      local run = t.run(case(row[1]))
      run.line = row[1]
      run:expect(2, "case.lua", table.unpack(row, 2))
      t.ok(not t.exists(run.out), "no results are written")
    end
  end)
end

local function state(keys) return "initial = { rho = 1, p = 1, " .. keys .. " }" end
local function material(keys) return "material = { eos = gas, " .. keys .. " }" end
local function side(plugin) return "boundary = { default = 'slip', xmin = " .. plugin .. "}" end
local function line(name) return "['" .. name .. "'] = { from = { 0, 0 }, to = { 1, 1 } }" end
local function lines(entries) return "output = { lines = { " .. entries .. " } }" end

refused("a Lua error names its line", {
  { "time = = 1", "case.lua:7:" },
  { "time =\u{a0}{ stop = 1 }", "case.lua:7:", "no-break spaces" },
  { "time = {} + 1", "case.lua:7:", "arithmetic" },
  { "time = error('plain', 0)", "case.lua:7: plain" },
  { "time = error {}", "case.lua:7:" },
  { "time = require 'absent'", "case.lua:7:", "absent" },
  { "time = require 'broken'", "case.lua:7:", "broken.lua:2:" },
  { "initial = function(x)\n return x.y end", "case.lua:8:", "initial at (" },
  { "initial = function() local function f() return 1 + f() end f() end", "stack overflow" },
  { side "{ 'wall', velocity = function() error 'early' end }", "case.lua:7: early" },
}, function() t.write("broken.lua", "\nreturn nil + 1") end)

refused("an unknown name comes with the nearest valid one", {
  { "boundry = {}", "unknown key 'boundry'", "'boundary'?" },
  { "mesh = { box = { lower = {0, 0}, upper = {1, 1}, cell = {4, 4} } }", "mesh.box", "'cells'?" },
  { "scheme = { cleaning = { a = 1 } }", "scheme.cleaning", "'A'?" },
  { lines "a = { from = {0, 0}, to = {1, 1}, pionts = 3 }", "output.lines.a", "'points'?" },
  { state "velocty = { 1, 0 }", "initial", "'velocity'?" },
  { "initial = function(x) return { rho = 1, p = 1, Rho = x > 0.9 and 2 or nil } end",
    "case.lua:7:", "'rho'?" },
  { "scheme = { limiter = 'minmode' }", "scheme.limiter", "'minmod'?" },
  { "scheme = { solver = 'cholmd' }", "scheme.solver", "'cholmod'?" },
  { "material = { eos = { 'ideal', gama = 1.4 } }", "material.eos", "'gamma'?" },
  { side "{ 'slip', mesh_velocty = { 1, 0 } }", "boundary.xmin", "'mesh_velocity'?" },
  { "boundary = { default = 'slip', xmni = 'wall' }", "'xmni'", "'xmin'?" },
  { "boundary = { defualt = 'slip' }", "'default'?" },
  { "output = { fields = { 'vortcity' } }", "output.fields", "'vorticity'?" },
  { "output = { forces = { 'ymx' } }", "output.forces", "'ymax'?" },
})

refused("a value of the wrong type or range is refused", {
  { "time = {}", "time.stop is missing" },
  { "material = { eos = 'ideal' }", "material.eos.gamma is missing" },
  { "material = { eos = { gamma = 1.4 } }", "plugin's name" },
  { "material = { eos = { 'ideal', 1.4 } }", "without a name" },
  { "material = { eos = { 'ideal', gamma = 1 } }", "material.eos.gamma must be above 1" },
  { "material = { eos = { 'stiffened', gamma = 2 } }", "material.eos", "p_inf" },
  { "time = { stop = '1' }", "time.stop must be a number" },
  { "time = { stop = 0 / 0 }", "time.stop", "NaN" },
  { "time = { stop = 1, max_dt = 0 }", "time.max_dt must be positive" },
  { "time = setmetatable({}, { __index = { stop = 1 } })", "metatable" },
  { "scheme = { theta = 0.4 }", "scheme.theta must be at least 0.5 and at most 1" },
  { "scheme = { order = 3 }", "scheme.order" },
  { "scheme = { picard = 1.5 }", "whole number" },
  { "output = { report = 'no' }", "true or false" },
  { "output = { fields = 'rho' }", "list of names" },
  { "output = { probes = { { 0.5, 0.5 } } }", "without a name" },
  { "gravity = -9.81", "gravity must be a list" },
  { "gravity = { 0, -9.81, z = 1 }", "gravity must be a list" },
  { "mesh = {}", "a box or a file" },
  { "mesh = { box = box, file = 'a.msh' }", "both" },
  { "mesh = { file = 'absent.msh' }", "absent.msh" },
  { "mesh = { box = { lower = {0, 0}, upper = {1, 1}, cells = {4, 2.5} } }", "cells[2]", "//" },
  { "mesh = { box = { lower = {0, 0}, upper = {1, 1}, cells = {4, 4, 4} } }", "2, 2 and 3" },
})

refused("a state that cannot be is refused with quantity and place", {
  { "initial = { rho = 1 }", "initial", "lacks p" },
  { "initial = { rho = 0, p = 1 }", "rho must be positive" },
  { "initial = { rho = 1, p = -1 }", "pressure" },
  { "initial = function(x) return { rho = 0.9 - x, p = 1 } end", "rho must be positive", "at (" },
  { "initial = function(x) return { rho = 1, p = (0.9 - x) ^ 0.5 } end", "p must", "NaN", "at (" },
  { "initial = function(x) if x < 0.9 then return { rho = 1, p = 1 } end end", "not nil", "at (" },
  { "exact = function() return { rho = 1, p = 1 / 0 } end", "exact at (", "inf" },
  { state "velocity = { 1, 0 / 0 }", "velocity[2]" },
  { state "A = { {1, 0, 0}, {0, -1, 0}, {0, 0, 1} }", "det A" },
  { state "A = { {1, 0}, {0, 1} }", "three rows" },
  { side "{ 'wall', T = function() return -1 end }", "boundary.xmin.T at (0, ", "positive" },
})

refused("a 2D run is planar", {
  { state "velocity = { 0, 0, 1 }", "velocity", "planar" },
  { state "J = { 0, 0, 1 }", "J", "planar" },
  { state "A = { {1, 0, 0}, {0, 1, 0}, {0, 0.1, 1} }", "A32", "planar" },
  { "gravity = { 0, 0, -9.81 }", "gravity", "planar" },
  { "motion = 'laplace', " .. side "{ 'slip', mesh_velocity = { 0, 0, 1 } }", "planar" },
  { side "{ 'wall', velocity = function() return { 0, 0, 1 } end }", "planar" },
})

refused("a material that contradicts itself is refused with the reason", {
  { material "cs = 1, mu = 1, tau1 = 1", "both mu and tau1" },
  { material "ch = 1, kappa = 1, tau2 = 1", "both kappa and tau2" },
  { material "cs = 1, mu = 0", "set cs = 0", "leave mu out" },
  { material "cs = 1, mu = -1", "material.mu must be zero or positive" },
  { material "cs = -1", "material.cs" },
  { material "cs = 1, tau1 = 0", "material.tau1 must be positive" },
})

-- A square whose lower side is in two groups; its diagonal is tagged, and its other sides are not.
local groups = [[
$MeshFormat
2.2 0 8
$EndMeshFormat
$PhysicalNames
3
1 1 "floor"
1 2 "floor and more"
1 3 "diagonal"
$EndPhysicalNames
$Nodes
4
1 0 0 0
2 1 0 0
3 1 1 0
4 0 1 0
$EndNodes
$Elements
6
1 1 2 1 1 1 2
2 1 2 2 1 1 2
3 1 2 3 2 1 3
4 1 2 7 3 2 3
5 2 2 9 1 1 2 3
6 2 2 9 1 1 3 4
$EndElements
]]

local function on_groups(keys) return "mesh = { file = 'a.msh' }, boundary = { " .. keys .. " }" end

refused("every outer face needs exactly one condition", {
  { "boundary = { xmin = 'slip', ymin = 'slip' }", "no condition for 'xmax', 'ymax'" },
  { "boundary = nil", "no condition for 'xmin'" },
  { "mesh = { box = box, periodic = { 'x' } }, " .. side "'wall'", "'xmin' is periodic" },
  { on_groups "floor = 'wall', ['floor and more'] = 'slip'", "'floor' and 'floor and more'" },
  { on_groups "diagonal = 'outflow', default = 'slip'", "'diagonal' has only interior faces" },
  { on_groups "floor = 'wall', ['7'] = 'slip'", "in no group", "`default`" },
  { on_groups "[7] = 'slip'", '["7"]' },
  { side "'free_surface'", "boundary.xmin", "motion" },
  { side "{ 'slip', mesh_velocity = { 1, 0 } }", "mesh_velocity needs", "motion" },
  { "motion = 'laplace', " .. side "{ 'free_surface', mesh_velocity = { 1, 0 } }", "takes no" },
}, function() t.write("a.msh", groups) end)

refused("a line's name must be safe as a file's", {
  { lines(line "../up"), "cannot name a file" },
  { lines(line "a/b"), "cannot name a file" },
  { lines(line "a\\nb"), "cannot name a file" },
  { lines(line "a\\0b"), "zero byte" },
  { lines(line "History"), "history.csv" },
  { lines(line "cut" .. ", " .. line "Cut"), "'Cut' and 'cut'" },
})

t.test("a parameter must be one that the case asks for, and of its type", function()
  local text = case "time = { stop = param('stop', 0.1) }, output = { report = param('on', true) }"
  t.run(text, { stpo = 1 }):expect(2, "unknown parameter 'stpo'", "'stop'?")
  t.run(text, { stop = "0,5" }):expect(2, "case.lua:7:", "takes a number")
  t.run(text, { on = "off" }):expect(2, "true or false")
  t.run(case "", { n = 1 }):expect(2, "unknown parameter 'n'")
  t.check(case "initial = function() return { rho = param('rho', 1), p = 1 } end", { rho = 2 })
    :expect(0)
end)

t.test("a file that is no case is refused", function()
  t.check("absent.lua"):expect(2, "absent.lua")
  t.check("local n = 1\n"):expect(2, "case.lua", "return {")
  t.check(t.write("binary.lua", string.dump(function() end))):expect(2, "binary.lua")
end)

t.test("a mistake in the command line is refused", function()
  local path = t.case(case "")
  t.panta { "run" }:expect(2, "no case given")
  t.panta { "run", path, "--treads", "1" }:expect(2, "'--threads'?")
  t.panta { "run", path, "--threads", "0" }:expect(2, "whole number")
  t.panta { "run", path, "--out" }:expect(2, "--out needs a folder")
  t.panta { "run", path, "n", "=", "4" }:expect(2, "name=value")
  t.panta { "check", path, "--restart" }:expect(2, "does not take --restart")
end)

t.test("an error in a boundary function during the run stops it cleanly", function()
  local run = t.run(case("time = { stop = 1, max_dt = 0.01 }, "
    .. side "{ 'wall', velocity = function(x, y, z, t)\n assert(t < 0.05) return { 0, 0 } end }"))
  t.ok(run.status == 2 or run.status == 3, "status " .. run.status)
  t.contains(run.stderr, "case.lua:8:")
  t.equal(run:summary().status, "failed")
  t.near(run:summary().time, 0.045, 0.0051)
end)

t.finish()
