-- The shipped sources, against the exact solutions of uniform states.
local t = require "harness"

-- A periodic gas, with T = p / rho. Later keys replace earlier ones; `keys` begins on line 11.
local function case(keys)
  return [[
local n, z, gas = param("n", 4), param("dim", 2) == 3 or nil, { "ideal", gamma = 1.4, cv = 2.5 }
local box = { lower = { 0, 0, z and 0 }, upper = { 1, 1, z and 1 }, cells = { n, n, z and n } }
return {
  mesh = { box = box, periodic = { "x", "y", z and "z" } },
  material = { eos = gas }, scalars = { a = {}, b = {} },
  initial = { rho = 2, p = 1, velocity = { 0.3, -0.1 }, scalars = { a = 0.5, b = 0.25 } },
  time = { stop = param("stop", 1), max_dt = param("dt", 0.02), max_steps = param("steps", 1e4) },
  output = { report = false, fields = {}, probes = { at = { 0.4, 0.3, 0.2 } },
    lines = { cut = { from = { 0, 0.1, 0.1 }, to = { 1, 0.9, z and 0.9 or 0.1 }, points = 30 } } },

]] .. keys .. "\n}"
end

-- `changes` holds the columns that leave their initial values.
local function expect_state(keys, changes, tolerance, params)
  local wanted = { rho = 2, p = 1, u = 0.3, v = -0.1, a = 0.5, b = 0.25 }
  for name, value in pairs(changes) do wanted[name] = value end
  for dim = 2, 3 do
    params = params or {}
    params.dim = dim
    local run = t.run(case(keys), params):expect(0)
    for _, row in ipairs(run:csv("cut")) do
      for name, value in pairs(wanted) do
        t.near(row[name], value, tolerance, ("%s in %dD"):format(name, dim))
      end
    end
  end
end

local function sources(list) return "sources = { " .. list .. " }," end

t.test("a force accelerates, and makes no heat", function()
  expect_state(sources "{ 'force', value = { 1, 2 } }", { u = 0.8, v = 0.9 }, 1e-10)
  expect_state(sources "{ 'force', value = function(_, _, _, t) return { 4 * t, 0 } end }",
    { u = 1.3 }, 1e-10)
end)

t.test("heat raises the pressure, and sources add up", function()
  expect_state(sources "{ 'heat', value = 3 }, { 'heat', value = -1 }", { p = 1.8 }, 1e-10)
  expect_state(sources "{ 'heat', value = function(_, _, _, t) return 2 * t end }",
    { p = 1.4 }, 1e-10)
end)

t.test("mass and a scalar change nothing else", function()
  expect_state(sources "{ 'mass', value = -1 }", { rho = 1 }, 1e-10)
  expect_state(sources "{ 'scalar', name = 'b', value = 1 }", { b = 0.75 }, 1e-10)
end)

t.test("damping slows the flow, and makes no heat", function()
  local left = math.exp(-2)
  expect_state(sources "{ 'damping', rate = 2 }", { u = 0.3 * left, v = -0.1 * left }, 1e-4)
end)

local sponge = "{ 'sponge', rate = %g, state = { rho = 1, p = 3, scalars = { a = 1 }, %s } }"

t.test("a sponge draws every component to its state", function()
  local left = math.exp(-1)
  local drawn = { rho = 1 + left, p = 3 - 2 * left, u = 0.3 * left, v = -0.1 * left,
    a = 1 - 0.5 * left, b = 0.25 * left }
  expect_state(sources(sponge:format(1, "")), drawn, 2e-4)
  drawn.A12, drawn.A11, drawn.J2 = 0.1 * (1 - left), 1, 0.2 * (1 - left)
  local strained = "A = { { 1, 0.1, 0 }, { 0, 1, 0 }, { 0, 0, 1 } }, J = { 0, 0.2 }"
  expect_state("material = { eos = gas, cs = 1, ch = 1 }," .. sources(sponge:format(1, strained)),
    drawn, 2e-4)
  drawn.A12, drawn.J2, drawn.A11 = 0, nil, drawn.rho ^ (1 / 3)
  expect_state("material = { eos = gas, cs = 1, mu = 1e-3 }," .. sources(sponge:format(1, "")),
    drawn, 2e-3)
end)

t.test("a stiff source sets its own step", function()
  local long = { dt = 1, stop = 0.1 }
  expect_state(sources "{ 'damping', rate = 1e3 }", { u = 0, v = 0 }, 1e-9, long)
  expect_state(sources(sponge:format(1e3, "")), { rho = 1, p = 3, u = 0, v = 0, a = 1, b = 0 },
    1e-9, long)
end)

t.test("a source drives a gas at rest without time.max_dt", function()
  local rest = "initial = { rho = 2, p = 1 }, time = { stop = 1 },"
  local function last(list)
    local probes = t.run(case(rest .. sources(list))):expect(0):csv("probes")
    return probes[#probes]
  end
  local heat = "{ 'heat', value = function(_, _, _, t) return math.sin(math.pi * t) end }"
  t.near(last(heat)["at.p"], 1 + 0.8 / math.pi, 2e-3)
  local force = "{ 'force', value = function(_, _, _, t) return { math.sin(math.pi * t), 0 } end }"
  t.near(last(force)["at.u"], 1 / math.pi, 2e-3)
end)

t.test("a sponge swallows a pulse of sound that a wall sends back", function()
  local tube = [[
    mesh = { box = { lower = { 0, 0 }, upper = { 2, 0.04 }, cells = { 100, 2 } } },
    boundary = { default = "slip" }, scheme = { theta = 0.5 },
    initial = function(x) return { rho = 1.4, p = 1 + 1e-3 * math.exp(-100 * x * x) } end,
    time = { stop = 4, acoustic_cfl = 1 }, output = { report = false, fields = {} },]]
  local function echo(keys) return t.run(case(tube .. keys)):expect(0):summary().range.p.max - 1 end
  t.at_least(echo(""), 5e-4)
  t.at_most(echo(sources [[{ "sponge", state = { rho = 1.4, p = 1 },
    rate = function(x) return 15 * math.max(x - 1, 0) ^ 2 end }]]), 1e-5)
end)

t.test("heat under a free surface expands the gas at constant pressure", function()
  local keys = [[
    mesh = { box = box, periodic = { "x" } }, material = { eos = gas, p_ref = 1e4 },
    initial = { rho = 1, p = 0 }, motion = "lagrangian",
    boundary = { default = "slip", ymax = "free_surface" },]]
  local run = t.run(case(keys .. sources "{ 'heat', value = 7e3 }"), { n = 8, dt = 0.005 })
    :expect(0)
  t.near(run:summary().totals.volume.final, math.exp(7e3 / 3.5e4), 2e-3)
  t.near(run:summary().totals.mass.final, 1, 1e-13)
end)

local mixed = sources [[
  { "force", value = function(x, y, _, t) return { y * (1 - y), t * x * (1 - x) } end },
  { "heat", value = function(x) return math.cos(2 * math.pi * x) end },
  { "sponge", state = { rho = 1, p = 1 },
    rate = function(_, y) return 80 * (y * (1 - y)) ^ 2 end }]]
  .. "scheme = { tolerance = 1e-13 }, motion = { 'smoothed', zeta = 1 },"

t.test("sources give one result on any threads, across a restart and on ranks", function()
  for dim, n in pairs { [2] = 40, [3] = 7 } do
    local function run(steps, options)
      return t.run(case(mixed), { dim = dim, n = n, steps = steps }, options):expect(0)
    end
    local whole = run(6)
    t.equal(run(6, { threads = 2 }):read("cut.csv"), whole:read("cut.csv"))
    t.equal(run(6, { out = run(3).out, "--restart" }):read("cut.csv"), whole:read("cut.csv"))
    local cut = whole:csv("cut")
    for i, row in ipairs(run(6, { ranks = 2 }):csv("cut")) do
      for _, name in ipairs(cut.names) do t.near(row[name], cut[i][name], 1e-9, name) end
    end
  end
end)

t.test("a function that returns NaN stops the run, and its source is named", function()
  local late = "function(_, _, _, t) return t > 0.5 and 0 / 0 or 1 end"
  local run = t.run(case(sources("{ 'damping', rate = 1 }, { 'heat', value = " .. late .. " }")))
  run:expect(2, "case.lua:11:", "NaN", "sources[2].value of the source 'heat'")
  t.equal(run:summary().status, "failed")
  t.near(run:summary().time, 0.5, 0.021)
end)

t.test("mistakes in sources and in background are refused", function()
  for _, row in ipairs {
    { "sources = 'heat'", "sources must be a list of plugins" },
    { "sources = { 'heat', value = 1 }", "its own braces" },
    { sources "{ 'haet', value = 1 }", "sources[1]", "'heat'?" },
    { sources "{ 'heat', value = 1 }, 'force'", "sources[2].value is missing" },
    { sources "{ 'heat', vlaue = 1 }", "sources[1] (heat)", "'value'?" },
    { sources "{ 'heat', value = 0 / 0 }", "source 'heat'", "NaN" },
    { sources "{ 'damping', rate = -1 }", "source 'damping'", "zero or positive" },
    { sources "{ 'force', value = { 0, 0, 1 } }", "source 'force'", "planar" },
    { sources "{ 'force', value = function() return 1 end }", "case.lua:11:", "two or three" },
    { sources "{ 'sponge', rate = 1, state = { p = 1 } }", "source 'sponge'", "lacks rho" },
    { "background = { rho = 1, p = 1 }", "background", "add `gravity`" },
    { "gravity = { 0, -1 }, background = function() return { rho = 1 } end", "background at (" },
  } do
    local run = t.run(case(row[1]))
    run.line = row[1]
    run:expect(2, "case.lua", table.unpack(row, 2))
    t.ok(not t.exists(run.out), "no results are written")
  end
end)

t.finish()
