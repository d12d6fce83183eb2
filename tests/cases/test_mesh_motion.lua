-- Where the vertices go, and what happens when they cannot.
local flows = require "flows"
local t = require "harness"

t.test("vertices slide round a curved wall, and keep the volume", function()
  local run = flows.run [[
local function spin(x, y) return { rho = 1, velocity = { -y, x }, p = (x * x + y * y) / 2 } end
return {
  mesh = disc { h = 0.1 }, material = { eos = gas, p_ref = 1e4 }, initial = spin,
  boundary = { outer = "slip" }, motion = "lagrangian", time = { stop = 1 },
  output = { tracers = { rim = { 1, 0 }, half = { 0.5, 0 } } },
}]]
  local at, volume = flows.last(run, "tracers"), run:summary().totals.volume
  t.near(volume.final, volume.initial, 1e-8)
  t.near(math.sqrt(at["rim.x"] ^ 2 + at["rim.y"] ^ 2), 1, 3e-3)
  t.near(math.atan(at["rim.y"], at["rim.x"]), 1, 0.05)
  t.near(at["half.x"], 0.5 * math.cos(1), 0.01)
end)

t.test("a prescribed motion is followed from rest; corners stay, and walls stay flat", function()
  local run = flows.run [[
return {
  mesh = square(10), material = { eos = gas }, initial = { rho = 1, p = 1 },
    exact = { rho = 1, p = 1 },
  boundary = { default = "slip" }, time = { stop = 0.5 },
  motion = { "prescribed", velocity = function(_, _, _, t)
    return { 0.1 * sin(2 * pi * t), 0.05 * t }
  end },
  output = { tracers = { middle = { 0.5, 0.5 }, side = { 0.5, 0 }, corner = { 1, 1 } } },
}]]
  local at = flows.last(run, "tracers")
  t.near(at["middle.x"], 0.5 + 0.1 / math.pi, 1e-3)
  t.near(at["side.x"], at["middle.x"], 1e-12)
  t.near(at["side.y"], 0, 1e-15)
  t.near(at["corner.x"] + at["corner.y"], 2, 1e-14)
  t.at_most(run:summary().errors.rho.linf, 1e-12)
end)

t.test("a sliding wall drives the flow on a moving mesh as on a fixed one", function()
  local errors = flows.errors [[
return {
  mesh = strip(16), material = { eos = gas, p_ref = 100, cs = 5, mu = 0.1 },
  initial = { rho = 1, p = 0 }, time = { stop = 10 },
  exact = function(x) return { rho = 1, p = 0, velocity = { 0, 0.2 * x } } end,
  boundary = { xmin = "wall", xmax = { "wall", velocity = { 0, 0.2 } } },
  motion = { "prescribed", velocity = function(x, _, _, t)
    return { 0.1 * sin(pi * x) * cos(3 * t), 0.05 }
  end },
}]]
  t.at_most(errors.momentum.linf, 1e-3)
end)

t.test("a cylinder that moves in still fluid feels its added mass, and keeps its shape", function()
  local run = flows.run [[
return {
  mesh = disc { h = 0.06, inner = 0.4 }, material = { eos = gas, p_ref = 1e6 },
  initial = { rho = 1, p = 0 }, motion = "laplace", time = { stop = 0.3, max_dt = 0.005 },
  boundary = { outer = "slip", inner = { "slip", mesh_velocity = function(_, _, _, t)
    return { 0.1 * t, 0 }
  end } },
  output = { forces = { "inner" }, tracers = { nose = { 0.4, 0 } } },
}]]
  local added_mass = math.pi * 0.16 * (1 + 0.16) / (1 - 0.16)
  t.near(flows.last(run, "forces")["inner.fx"] / (-0.1 * added_mass), 1, 0.02)
  t.near(flows.last(run, "tracers")["nose.x"], 0.4 + 0.05 * 0.09, 1e-9)
end)

t.test("a mesh beyond saving ends the run with the element, the time and the cure", function()
  local run = flows.run [[
local mesh = square(8)
mesh.periodic = { "x", "y" }
return {
  mesh = mesh, material = { eos = gas, p_ref = 1e4 }, motion = "lagrangian", time = { stop = 10 },
  initial = function(x, y)
    return { rho = 1, p = 0, velocity = { sin(2 * pi * x) * cos(2 * pi * y),
      -cos(2 * pi * x) * sin(2 * pi * y) } }
  end,
  output = { fields = { "rho" } },
}]]
  run:expect(3, "element ", "at t = ", "larger zeta")
  local summary = run:summary()
  t.near(summary.totals.mass.final, 1, 1e-12)
  t.near(summary.totals.volume.final, 1, 1e-12)
  t.contains(run:read("fields.pvd"), ".vtu")
end)

t.finish()
