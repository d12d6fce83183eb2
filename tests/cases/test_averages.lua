-- output.average_from.
local t = require "harness"

-- A uniform gas that a force swings to and fro, as u = 1 + sin(2 pi t) / 2, and whose pressure
-- rises by heating, as p = 1 + t / 10.
local SWING = [[
local function push(_, _, _, time) return { math.pi * math.cos(2 * math.pi * time), 0 } end
local box = param("dim", 2) == 2 and { lower = { 0, 0 }, upper = { 1, 1 }, cells = { 4, 4 } }
  or { lower = { 0, 0, 0 }, upper = { 1, 1, 1 }, cells = { 2, 2, 2 } }
return {
  mesh = { box = box, periodic = { "x" } }, material = { eos = { "ideal", gamma = 1.4 } },
  initial = { rho = 1, p = 1, velocity = { 1, 0 } }, boundary = { default = "slip" },
  sources = { { "force", value = push }, { "heat", value = 0.25 } },
  time = { stop = param("stop", 3.5), max_dt = 0.02 },
  output = { average_from = param("from", 0.5), checkpoint_every = 0.7, forces = { "ymax" },
    fields = { "velocity", "p" }, probes = { a = { 0.3, 0.4, 0.5 } }, report = false,
    lines = { cut = { from = { 0, 0.4, 0.5 }, to = { 1, 0.4, 0.5 }, points = 3 } } },
}]]

local U_RMS, P_RMS = 0.5 / math.sqrt(2), 0.3 / math.sqrt(12)

local function expect_exact(run)
  local averages = run:expect(0):summary().averages
  t.equal(averages.from, 0.5)
  t.near(averages.probes.a.u.mean, 1, 1e-3)
  t.near(averages.probes.a.u.rms, U_RMS, 2e-3)
  t.near(averages.probes.a.u.frequency, 1, 1e-3)
  t.equal(averages.probes.a.p.frequency, nil, "a drift has none")
  t.near(averages.forces.ymax.fy.mean, 1.2, 3e-3)
  t.near(averages.forces.ymax.fy.rms, P_RMS, 1e-3)
  for _, row in ipairs(run:csv("cut.average")) do
    t.near(row["u.mean"], 1, 1e-3)
    t.near(row["u.rms"], U_RMS, 2e-3)
    t.near(row["p.mean"], 1.2, 1e-3)
    t.near(row["p.rms"], P_RMS, 1e-3)
  end
end

local function expect_exact_fields(run, file)
  t.write(run:path("fields.pvd"),
    (run:read("fields.pvd"):gsub('file="[^"]*"', 'file="' .. file .. '"')))
  local grid = run:frames()[1]
  for _, u in ipairs(grid.at_elements.velocity_mean) do t.near(u[1], 1, 1e-3) end
  for _, u in ipairs(grid.at_elements.velocity_rms) do t.near(u[1], U_RMS, 2e-3) end
  for _, p in ipairs(grid.at_points.p_rms) do t.near(p[1], P_RMS, 1e-3) end
end

t.test("means, fluctuations and frequencies are the exact ones", function()
  local run = t.run(SWING, { dim = 3 })
  expect_exact(run)
  expect_exact_fields(run, "averages.vtu")
end)

t.test("a restart keeps the averages bit for bit, and on other ranks closely", function()
  local whole = t.run(SWING):expect(0)
  t.run(SWING, { stop = 1.4 }, { out = "a" }):expect(0)
  t.shell("cp -r a b"):expect(0)
  local run = t.run(SWING, {}, { out = "a", "--restart" }):expect(0)
  for _, file in ipairs { "averages.vtu", "cut.average.csv" } do
    t.ok(run:read(file) == whole:read(file), file)
  end
  t.equal(run:summary().averages.forces.ymax.fy.rms, whole:summary().averages.forces.ymax.fy.rms)
  run = t.run(SWING, {}, { out = "b", ranks = 2, "--restart" })
  expect_exact(run)
  t.ok(not t.exists("b/averages.vtu"), "the shorter run's averages are gone")
  expect_exact_fields(run, "averages.pvtu")
end)

t.test("averages that a restart cannot go on with begin there, and say so", function()
  t.run(SWING, { stop = 0.7 }, { out = "a" }):expect(0)
  local run = t.run(SWING, { stop = 1.7, from = 0.1 }, { out = "a", "--restart" })
  t.equal(run:expect(0, "the averages begin at t = 0.7"):summary().averages.from, 0.7)
  t.near(run:csv("cut.average")["p.mean"][1], 1.12, 1e-3)
  t.equal(t.run(SWING, { stop = 0.1 }):expect(0, "nothing is averaged"):summary().averages, nil)
end)

t.finish()
