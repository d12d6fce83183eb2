-- initial = { from = FOLDER }.
local t = require "harness"
local flows = require "flows"

-- `from` names the earlier run; without it the state is linear in x and y, or a wave.
local GAS = [[
local n, dim, from, wave = param("n", 4), param("dim", 2), param("from"), param("wave", false)
local box = { lower = { 0, 0 }, upper = { param("width", 1), 1 }, cells = { n, n } }
if dim == 3 then box.lower[3], box.upper[3], box.cells[3] = 0, 1, 2 end
local p_ref = param("p_ref", 0)
local function state(x, y)
  if wave then x, y = math.sin(2 * math.pi * x) / 2, math.cos(2 * math.pi * y) / 2 end
  return { rho = 2 + x + y / 2, p = 3 + x - y - p_ref, scalars = { dye = 0.5 + y / 4 },
    velocity = { 0.1 * y, 0.2 - 0.1 * x } }
end
return {
  mesh = param("irregular", false) and { file = require("lib.mesh").jittered(box) }
    or { box = box, periodic = wave and { "x", "y" } or nil },
  material = { eos = { "ideal", gamma = 1.4 }, p_ref = p_ref }, scalars = { dye = {} },
  initial = from and { from = from } or state, exact = state,
  boundary = { default = "outflow" }, time = { stop = param("stop", 0) },
  output = { fields = {}, report = false, probes = { a = { 0.3, 0.4, 0.5 } },
    checkpoint_every = 0.05 },
}]]

local function largest_error(run)
  local errors = run:expect(0):summary().errors
  return math.max(errors.rho.linf, errors.momentum.linf, errors.p.linf, errors.scalars.dye.linf)
end

t.test("a linear state passes exactly to another mesh, p_ref, dimension and rank count", function()
  t.run(GAS, { irregular = true }, { out = "a" }):expect(0)
  t.at_most(largest_error(t.run(GAS, { from = "a", n = 7, p_ref = 2 })), 1e-12)
  t.at_most(largest_error(t.run(GAS, { from = "a", n = 3, dim = 3 }, { out = "b" })), 1e-12)
  t.at_most(largest_error(t.run(GAS, { from = "b", n = 4, dim = 3 }, { out = "c", ranks = 2 })),
    1e-12)
  t.at_most(largest_error(t.run(GAS, { from = "c", n = 2, dim = 3 })), 1e-12)
end)

t.test("a periodic wave passes at second order, and to its own mesh unchanged", function()
  local errors = {}
  for _, n in ipairs { 12, 24 } do
    t.run(GAS, { wave = true, n = n }, { out = "a" }):expect(0)
    errors[n] = t.run(GAS, { wave = true, n = 31, from = "a" }):expect(0):summary().errors.rho.l2
  end
  t.at_least(math.log(errors[12] / errors[24], 2), 1.8)
  t.at_most(largest_error(t.run(GAS, { wave = true, n = 24, from = "a" })), 1e-13)
end)

t.test("a run from an earlier one starts at t = 0 with its last state, and restarts", function()
  local first = flows.last(t.run(GAS, { wave = true, stop = 0.1 }, { out = "a" }), "probes")
  local whole = t.run(GAS, { wave = true, from = "a", stop = 0.1 }):expect(0)
  local start = whole:csv("probes")[1]
  t.equal(start.t, 0)
  for _, name in ipairs { "a.rho", "a.u", "a.p", "a.dye" } do
    t.near(start[name], first[name], 1e-13)
  end
  t.run(GAS, { wave = true, from = "a", stop = 0.05 }, { out = "b" }):expect(0)
  local run = t.run(GAS, { wave = true, from = "a", stop = 0.1 }, { out = "b", "--restart" })
  t.ok(run:expect(0):read("probes.csv") == whole:read("probes.csv"))
end)

t.test("a folder that cannot serve is named, and a larger mesh is warned of", function()
  t.run(GAS, { from = "nowhere" }):expect(2, "initial.from", "cannot read the folder")
  t.run(GAS, { from = "." }):expect(2, "has no checkpoint")
  t.run(GAS, {}, { out = "a" }):expect(0)
  t.run(GAS, { from = "a" }, { out = "a" }):expect(2, "this run would replace")
  t.run(GAS, { from = "a", width = 1000 }):expect(2, "outside that of the earlier run")
  t.run(GAS, { from = "a", width = 2 }):expect(0, "beyond that of the earlier run")
  t.shell("truncate -s 3000 a/checkpoint_*.h5"):expect(0)
  t.run(GAS, { from = "a" }):expect(2, "is damaged")
  t.write("old/checkpoint_00000001.h5", t.read(t.source .. "/tests/cases/checkpoints/duct.h5"))
  t.run(GAS, { from = "old" }):expect(2, "earlier release")
end)

local BAR = [[
local n, from = param("n", 2), param("from")
return {
  mesh = { box = { lower = { 0, 0 }, upper = { 0.2, 0.02 }, cells = { 10 * n, n } } },
  material = { rho0 = 1000, E = 1.4e6, nu = 0.4 }, gravity = { 0, -param("g", 10) },
  initial = from and { from = from } or { rho = 1000, p = 0 }, motion = "lagrangian",
  boundary = { xmin = "wall", default = "free_surface" },
  time = { stop = param("stop", 0.05), steady = param("steady", true) and 1e-9 or nil },
  output = { fields = {}, report = false, tracers = { tip = { 0.2, 0 } } },
}]]

t.test("a bent solid stays in balance, and springs back to its shape at rest", function()
  local bent = flows.last(t.run(BAR, {}, { out = "a" }), "tracers")["tip.y"]
  t.at_most(bent, -0.03)
  local held = t.run(BAR, { from = "a", steady = false }):expect(0)
  for _, y in ipairs(held:csv("tracers")["tip.y"]) do t.near(y, bent, 1e-8) end
  local fine = t.run(BAR, { from = "a", n = 3, g = 0 })
  t.near(fine:expect(0):csv("tracers")["tip.y"][1], bent, 1e-9)
  t.near(flows.last(fine, "tracers")["tip.y"], 0, 1e-6)
  local energy = t.json(t.read("a/summary.json")).totals.strain_energy.final
  local released = t.run(BAR, { from = "a", n = 3, g = 0, steady = false, stop = 0.01 }):expect(0)
  t.near(released:summary().totals.strain_energy.initial, energy, 0.1 * energy, "no kinks")
  t.near(released:csv("tracers")["tip.y"][1], bent, 0.003 * -bent)
end)

t.test("a mesh of the first shape moves as the earlier did, and one of the last stays", function()
  local case = [[
    local from = param("from")
    return {
      mesh = { box = { lower = { param("left", 0), 0 }, upper = { 1, 0.2 },
        cells = { param("n"), 2 } } },
      material = { eos = { "ideal", gamma = 1.4 } }, motion = "laplace",
      initial = from and { from = from } or { rho = 1, p = 100 }, time = { stop = from and 0 or 2 },
      boundary = { xmin = { "slip", mesh_velocity = { 0.1, 0 } }, default = "slip" },
      output = { fields = {}, report = false },
    }]]
  t.run(case, { n = 8 }, { out = "a" }):expect(0)
  for _, left in ipairs { 0, 0.2 } do
    local summary = t.run(case, { n = 11, from = "a", left = left }):expect(0):summary()
    t.near(summary.totals.volume.initial, 0.16, 1e-12)
    t.near(summary.totals.mass.initial, 0.2, 2e-4)
    t.equal(#summary.warnings, 0)
  end
end)

t.finish()
