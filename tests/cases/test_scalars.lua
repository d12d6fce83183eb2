-- Passive scalars, as a case gives them and as the results show them.
local t = require "harness"

-- A stream through the unit square or cube. Later keys replace earlier ones; `keys` is on line 12.
local function case(keys)
  return [[
local n, z, gas = param("n", 8), param("dim", 2) == 3 or nil, { "ideal", gamma = 1.4, cv = 2.5 }
local function stream(scalars) return { rho = 2, p = 0, velocity = { 1, 0 }, scalars = scalars } end
local function linear(x, y, _, time) return stream { dye = x - time + 2 * y, Y = 0.25 } end
local cut = { from = { 0, 0.3, 0.4 }, to = { 1, 0.3, 0.4 }, points = 11 }
return {
  mesh = { box = { lower = { 0, 0, z and 0 }, upper = { 1, 1, z and 1 },
    cells = { n, n, z and 2 } } },
  material = { eos = gas, p_ref = 1e3 }, scalars = { dye = {}, Y = {} }, initial = linear,
  boundary = { default = "slip", xmin = { "dirichlet", state = linear }, xmax = "pressure" },
  time = { stop = param("stop", 0) },
  output = { report = false, lines = { cut = cut }, probes = { at = { 0.6, 0.2, 0.5 } } },
]] .. (keys or "") .. "\n}"
end

local function inlet(condition)
  return ("boundary = { default = 'slip', xmin = %s, xmax = 'pressure' },"):format(condition)
end

local function expect_linear(run)
  local cut, probes, summary = run:csv("cut"), run:csv("probes"), run:summary()
  t.equal(table.concat(cut.names, ",", #cut.names - 1), "Y,dye")
  for _, row in ipairs(cut) do
    t.near(row.dye, row.x + 0.6, 1e-13, "dye along the cut")
    t.near(row.Y, 0.25, 1e-15, "Y along the cut")
  end
  t.near(probes[1]["at.dye"], 1, 1e-13, "dye at the probe")
  t.near(summary.totals.scalars.Y.initial, 0.5, 1e-14, "the mass of Y")
  t.near(summary.totals.scalars.dye.final, 3, 1e-3, "the mass of dye")
  t.near(summary.range.scalars.Y.max, 0.25, 1e-15)
end

t.test("a linear scalar is exact in cuts and probes, beside A and J too", function()
  for dim = 2, 3 do
    expect_linear(t.run(case(), { dim = dim }):expect(0))
    local solid = t.run(case "material = { eos = gas, p_ref = 1, cs = 1 }", { dim = dim }):expect(0)
    expect_linear(solid)
    t.equal(solid:csv("cut").A22[3], 1)
  end
end)

local function expect_linear_frame(frame)
  for n, corners in ipairs(frame.corners) do
    local mean = 0
    for _, corner in ipairs(corners) do
      mean = mean + (frame.points[corner][1] + 2 * frame.points[corner][2]) / #corners
    end
    t.near(frame.at_elements.dye[n][1], mean, 1e-13, "dye in an element")
  end
end

t.test("frames hold every scalar, or those that output.fields lists", function()
  local frame = t.run(case()):expect(0):frames()[1]
  expect_linear_frame(frame)
  t.near(frame.at_elements.Y[1][1], 0.25, 1e-15)
  frame = t.run(case "output = { fields = { 'dye' } }"):expect(0):frames()[1]
  expect_linear_frame(frame)
  t.ok(not frame.at_elements.Y and not frame.at_elements.rho, "no other field")
end)

t.test("scalars are written on ranks", function()
  local run = t.run(case(), {}, { ranks = 3 }):expect(0)
  expect_linear(run)
  expect_linear_frame(run:frames()[1])
end)

t.test("a scalar is compared with `exact` and a reference, and is in the report", function()
  t.write("line.csv", "x,dye\n0,0.7\n1,1.7\n")
  local run = t.run(case [[
    exact = function(x, y) return stream { dye = x + 2 * y } end,
    output = { lines = { cut = { from = cut.from, to = cut.to, reference = "line.csv" } } } ]])
    :expect(0, "dye 10%")
  local summary = run:summary()
  t.near(summary.lines.cut.errors.dye.mean, 0.1, 1e-13)
  t.near(summary.errors.scalars.Y.l2, 0.25, 1e-14)
  t.at_most(summary.errors.scalars.dye.linf, 1e-14)
  t.contains(run:read("report.html"), "dye: mean error 0.1")
  t.panta { "converge", "case.lua", "n=4,8", "--threads", 1 }:expect(0)
  t.near(t.csv("case.out/converge.csv")["scalars.Y.l1.error"][2], 0.25, 1e-14)
end)

t.test("a case without scalars has no trace of them", function()
  local run = t.run("sod", { n = 20 }):expect(0)
  t.lacks(run:read("summary.json"), "scalars")
  t.equal(table.concat(run:csv("centre").names, ","), "x,y,z,rho,u,v,w,p,T")
end)

t.test("what enters has the condition's scalars, its state's, or the initial ones", function()
  local start = "initial = stream { dye = 0.5, Y = 0.25 },"
  local ramp = "function(_, y) return y end"
  for _, row in ipairs {
    { "{ 'inflow', velocity = { 1, 0 } }", 0.5, 0.25 },
    { "{ 'inflow', velocity = { 1, 0 }, scalars = { dye = 1 } }", 1, 0 },
    { "{ 'inflow', velocity = { 1, 0 }, scalars = { Y = 1, dye = " .. ramp .. " } }", 0.3, 1 },
    { "{ 'pressure', scalars = function(_, y) return { Y = 2 * y } end }", 0, 0.6 },
    { "{ 'dirichlet', state = stream { Y = 0.75 } }", 0, 0.75 },
    { "{ 'dirichlet', state = stream { Y = 0.75 }, scalars = { dye = 1 } }", 1, 0 },
    { "'dirichlet'", 0.5, 0.25 },
  } do
    for dim = 2, 3 do
      local cut = t.run(case(start .. inlet(row[1])), { stop = 1.5, dim = dim }):expect(0)
        :csv("cut")
      t.near(cut.dye[4], row[2], 0.02, row[1] .. ": dye")
      t.near(cut.Y[4], row[3], 0.02, row[1] .. ": Y")
    end
  end
end)

t.test("the scalar that an inlet lets in is its flux times the time", function()
  local keys = "initial = stream {}," .. inlet [[{ "inflow", velocity = { 1, 0 },
    scalars = { dye = 1, Y = function(_, _, _, time) return time end } }]]
  local totals = t.run(case(keys), { stop = 0.25, n = 16 }):expect(0):summary().totals.scalars
  t.near(totals.dye.final, 2 * 0.25, 1e-9)
  t.near(totals.Y.final, 0.25 ^ 2, 1e-9)
end)

t.test("a step that enters stays within its bounds, on ranks too", function()
  local keys = [[mesh = { file = require("lib.mesh").jittered { lower = { 0, 0 }, upper = { 1, 1 },
    cells = { 16, 16 } } }, initial = stream {},]] .. inlet [[{ "inflow", velocity = { 1, 0 },
    scalars = { Y = 1, dye = function(_, y) return y > 0.5 and 1 or 0 end } }]]
  for stop, ranks in pairs { [0.01] = false, [0.05] = 2, [0.5] = false, [2] = false } do
    local summary = t.run(case(keys), { stop = stop }, { ranks = ranks or nil }):expect(0):summary()
    for name, range in pairs(summary.range.scalars) do
      t.at_least(range.min, -1e-12, name)
      t.at_most(range.max, 1 + 1e-12, name)
    end
    t.near(summary.totals.scalars.Y.final, 2 * math.min(stop, 1), 1e-6)
  end
end)

t.test("a scalar diffuses through dirichlet, unless a fast flow leaves there", function()
  local keys = [[scalars = { dye = { diffusivity = 1 }, Y = { diffusivity = 1e-3 } },
    initial = stream {}, boundary = { default = "slip", xmax = "dirichlet",
      xmin = { "dirichlet", scalars = { dye = 1, Y = 1 } } },]]
  for dim = 2, 3 do
    local run = t.run(case(keys), { stop = 2, dim = dim, n = 6 })
    for _, row in ipairs(run:expect(0):csv("cut")) do
      t.near(row.dye, (math.exp(1) - math.exp(row.x)) / (math.exp(1) - 1), 0.02, "dye")
      t.near(row.Y, 1, 0.02, "Y")
    end
  end
  local function early(ranks)
    return t.run(case(keys), { stop = 0.005 }, { ranks = ranks }):expect(0):summary().totals.scalars
  end
  t.near(early(2).dye.final, early().dye.final, 1e-12, "dye on ranks")
end)

-- A viscous solid with cleaning has the most variables of its own.
local crowded = [[
local scalars, z = {}, param("dim", 2) == 3 or nil
for k = 1, param("count", 32) do scalars["c" .. k] = { diffusivity = k % 2 * 0.01 } end
local function start(x, y)
  local values, wave = {}, math.sin(2 * math.pi * x)
  for name in pairs(scalars) do values[name] = name:sub(2) * (2 + wave * y) end
  return { rho = 1 + 0.2 * wave, p = 1, velocity = { 0.3, 0.1 * wave }, scalars = values }
end
return {
  mesh = { box = { lower = { 0, 0, z and 0 }, upper = { 1, 1, z and 1 },
    cells = { z and 7 or 37, z and 7 or 31, z and 5 } }, periodic = { "x" } },
  material = { eos = { "ideal", gamma = 1.4 }, cs = 1, ch = 0.5, tau1 = 1 },
  scalars = scalars, initial = start,
  boundary = { default = "slip", ymax = { "free_surface", p = 1 } },
  motion = { "smoothed", zeta = 1 },
  scheme = { cleaning = { A = 1, J = 1 }, tolerance = 1e-13 },
  time = { stop = 1, max_steps = param("steps", 6) },
  output = { report = false, fields = {}, probes = { at = { 0.5, 0.5, 0.5 } },
    lines = { cut = { from = { 0, 0.1, 0.1 }, to = { 1, 0.9, z and 0.9 or 0.1 }, points = 30 } } },
}]]

t.test("32 scalars under a free surface are conserved, on any threads and ranks", function()
  for dim = 2, 3 do
    local one = t.run(crowded, { dim = dim }):expect(0)
    for name, total in pairs(one:summary().totals.scalars) do
      t.near(total.final / total.initial, 1, 1e-13, name)
    end
    t.equal(t.run(crowded, { dim = dim }, { threads = 2 }):expect(0):read("cut.csv"),
      one:read("cut.csv"))
    local cut, divided = one:csv("cut"), t.run(crowded, { dim = dim }, { ranks = 2 }):expect(0)
    for i, row in ipairs(divided:csv("cut")) do
      for k = 1, 32 do t.near(row["c" .. k], cut[i]["c" .. k], 1e-8, "c" .. k .. " on ranks") end
    end
    local total = divided:summary().totals.scalars.c9
    t.near(total.final / total.initial, 1, 1e-13, "c9 on ranks")
  end
end)

t.test("a restart keeps the scalars and their initial totals, and refuses others", function()
  local whole = t.run(crowded, { count = 2 }):expect(0)
  local broken = t.run(crowded, { count = 2, steps = 3 }):expect(0)
  local function restart(text, params)
    return t.run(text, params, { out = broken.out, "--restart" })
  end
  restart(crowded, { count = 3 }):expect(2, "other scalars (c1, c2) than this case (c1, c2, c3)")
  restart(crowded, { count = 0 }):expect(2, "other scalars (c1, c2) than this case (none)")
  restart(crowded:gsub("2 %+ wave", "3 + wave"), { count = 2 }):expect(0, "restarting")
  for _, file in ipairs { "cut.csv", "probes.csv" } do
    t.equal(broken:read(file), whole:read(file))
  end
  t.equal(broken:summary().totals.scalars.c2.initial, whole:summary().totals.scalars.c2.initial)
  broken = t.run(crowded, { count = 0, steps = 1 }):expect(0)
  restart(crowded, { count = 1 }):expect(2, "other scalars (none) than this case (c1)")
end)

-- Each row is the keys, then what the message must hold.
local function expect_refused(rows)
  for _, row in ipairs(rows) do
    local run = t.run(case(row[1]), { stop = 0.1 })
    run.line = row[1]
    run:expect(2, "case.lua", table.unpack(row, 2))
  end
end

t.test("an undeclared scalar is refused, wherever it stands", function()
  expect_refused {
    { "initial = stream { dey = 1 }", "initial", "unknown scalar 'dey'", "'dye'?" },
    { "scalars = {}", "undeclared scalar", "add scalars = {" },
    { "initial = function(x, y) return stream { ink = x + y > 1.8 and 1 or nil } end",
      "case.lua:12:", "'ink'", "initial at (" },
    { "exact = stream { y = 1 }", "exact", "'Y'?" },
    { inlet "{ 'pressure', scalars = { ink = 1 } }", "boundary.xmin.scalars", "'ink'" },
    { inlet "{ 'pressure', scalars = { ink = function() return 1 end } }", "'ink'" },
    { inlet [[{ "pressure",
      scalars = function(_, _, _, t) return t > 0 and { ink = 1 } or {} end }]],
      "'ink'", "boundary.xmin.scalars at (" },
    { "sources = { { 'sponge', rate = 1, state = stream { ink = 1 } } }", "sources[1]", "'ink'" },
    { "sources = { { 'scalar', name = 'ink', value = 1 } }", "sources[1]", "scalar 'ink'" },
    { "output = { fields = { 'dyes' } }", "output.fields", "'dye'?" },
  }
end)

t.test("a name that is taken, or that no column can have, is refused", function()
  for name in ("x t rho u p T A12 J3 velocity A mach stress sxy"):gmatch("%S+") do
    expect_refused { { ("scalars = { %s = {} }"):format(name), "scalars." .. name, "rename" } }
  end
  for _, name in ipairs { "a.b", "a,b", "a b", "a<b", 'a"', "a/b", "2a", "é", ("a"):rep(65) } do
    expect_refused { { ("scalars = { [%q] = {} }"):format(name), "cannot name a column" } }
  end
  t.run(crowded, { count = 33 }):expect(2, "33 entries", "32")
end)

t.test("other mistakes with scalars are refused", function()
  expect_refused {
    { "scalars = { 'dye' }", "scalars has an entry without a name" },
    { "scalars = { dye = 0.1 }", "scalars.dye must be a table" },
    { "scalars = { dye = { diffusivity = -1 } }", "scalars.dye.diffusivity", "zero or positive" },
    { "scalars = { dye = { diffusion = 1 } }", "'diffusivity'?" },
    { "initial = { rho = 1, p = 1, dye = 1 }", "scalars = { dye = value }" },
    { "initial = stream { 1 }", "initial", "without a name" },
    { "initial = stream(1)", "initial", "scalars must be a table" },
    { "initial = stream { dye = 0 / 0 }", "initial", "the scalar dye must be a finite number" },
    { inlet "{ 'pressure', scalars = { dye = function() end } }", "case.lua:12:", "dye", "nil" },
    { inlet "{ 'wall', scalars = { dye = 1 } }", "boundary.xmin", "no material enters" },
    { "motion = 'laplace'," .. inlet "{ 'free_surface', scalars = {} }", "no material enters" },
  }
end)

t.finish()
