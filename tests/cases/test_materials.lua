-- The ends of the range of relaxation times, and equations of state that depend on density.
local flows = require "flows"
local t = require "harness"

local STIRRED = [[
local dim, tau = param("dim", 2), param("tau", 0.0)
local mesh = square(12)
if dim == 3 then mesh.box = { lower = { 0, 0, 0 }, upper = { 1, 1, 1 }, cells = { 4, 4, 4 } } end
return {
  mesh = mesh,
  material = { eos = gas, cs = 1, ch = 0.5, tau1 = tau > 0 and tau or nil,
    tau2 = tau > 0 and tau or nil },
  initial = function(x, y)
    return { rho = 1, p = 1 + 0.2 * x, velocity = { 0.3 * sin(pi * x) * cos(pi * y), 0 } }
  end,
  boundary = { default = "slip" }, time = { stop = 0.3 },
  output = { lines = { cut = { from = { 0, 0.3, 0.2 * (dim - 2) },
    to = { 1, 0.6, 0.7 * (dim - 2) } } } },
}]]

for dim = 2, 3 do
  t.test(("tau = 1e20 is the elastic solid, in %dD"):format(dim), function()
    local elastic = flows.run(STIRRED, { dim = dim }):expect(0):csv("cut")
    local slow = flows.run(STIRRED, { dim = dim, tau = 1e20 }):expect(0):csv("cut")
    for _, name in ipairs(elastic.names) do
      for i = 1, #elastic do t.near(slow[name][i], elastic[name][i], 1e-10, name) end
    end
  end)

  t.test(("tau = 1e-14 leaves no stress, and shortens no step, in %dD"):format(dim), function()
    local fluid = flows.run(STIRRED, { dim = dim, tau = 1e-14 }):expect(0)
    local elastic = flows.run(STIRRED, { dim = dim }):expect(0)
    t.at_most(fluid:summary().steps, elastic:summary().steps)
    t.equal(fluid:summary().rejected_steps, 0)
    local cut = fluid:csv("cut")
    for i = 1, #cut do
      local at = cut[i]
      t.near(at.J1, 0, 1e-12)
      t.near(at.A11 * at.A12 + at.A21 * at.A22 + at.A31 * at.A32, 0, 1e-3, "G12")
    end
  end)
end

t.test("in a rigidly turning fluid, A is the rotation", function()
  local at = flows.last(flows.run [[
local function spin(x, y) return { rho = 1, velocity = { -y, x }, p = (x * x + y * y) / 2 } end
return {
  mesh = disc { h = 0.15 }, material = { eos = gas, p_ref = 1e4, cs = 3, mu = 1e-3 },
  initial = spin, boundary = { outer = "slip" }, time = { stop = 4 },
  output = { probes = { inside = { 0.3, 0.1 } } },
}]], "probes")
  t.near(at["inside.A11"], math.cos(4), 0.02)
  t.near(at["inside.A12"], math.sin(4), 0.02)
end)

local COPPER = '{ "mie_gruneisen", rho0 = 8930, c0 = 3940, s = 1.49, gamma0 = 2, cv = 390 }'

t.test("a vortex at low Mach does not depend on the equation of state", function()
  local CASE = [[
local function vortex(x, y)
  local k = 2 * pi
  return {
    rho = 8930, velocity = { sin(k * x) * cos(k * y), -cos(k * x) * sin(k * y) },
    p = 8930 * (cos(2 * k * x) + cos(2 * k * y)) / 4,
  }
end
local mesh = square(24)
mesh.periodic = { "x", "y" }
return { mesh = mesh, material = { eos = %s, p_ref = 1e5 }, initial = vortex, exact = vortex,
  time = { stop = 0.5 } }]]
  local copper = flows.errors(CASE:format(COPPER))
  local liquid = flows.errors(CASE:format('{ "stiffened", gamma = 4.4, p_inf = 3e10 }'))
  t.near(copper.momentum.l2 / liquid.momentum.l2, 1, 0.05)
  t.near(copper.rho.l2 / liquid.rho.l2, 1, 0.1)
end)

t.test("a hot layer of copper drifts with little change of pressure", function()
  local errors = flows.errors(([[
local function layer(x)
  return { rho = 8800 + 100 * sin(2 * pi * x), p = 0, velocity = { 500, 0 } }
end
local mesh = strip(64)
mesh.periodic = { "x", "y" }
return { mesh = mesh, material = { eos = %s }, initial = layer, exact = layer,
  time = { stop = 0.002 } }
]]):format(COPPER))
  t.at_most(errors.p.linf, 1e-4 * 100 * 3940 ^ 2,
    "of the pressure that the density alone would give")
end)

t.test("a bar pulled by its inertia has no stress across it", function()
  local at = flows.last(flows.run [[
-- The lowest mode of a thin free strip in plane strain: it must narrow as it stretches.
return {
  mesh = { box = { lower = { 0, -0.03 }, upper = { 1, 0.03 }, cells = { 64, 4 } } },
  material = { eos = { "stiffened", gamma = 2, p_inf = 1 }, cs = 1 },
  initial = function(x) return { rho = 1, p = 0, velocity = { -1e-4 * cos(pi * x), 0 } } end,
  boundary = { default = "free_surface" }, motion = "lagrangian",
  -- c^2 = 4 G (3 K + G) / (3 K + 4 G) = 2.8 for K = 2 and G = 1; this is a quarter of the period.
  time = { stop = 0.5 / math.sqrt(2.8) },
    output = { tracers = { tip = { 1, 0 }, side = { 0.5, 0.03 } } },
}]], "tracers")
  local stretch = 1e-4 / (math.pi * math.sqrt(2.8))
  t.near((at["tip.x"] - 1) / stretch, 1, 0.03, "the tip's travel")
  -- The strain across is -(3 K - 2 G) / (3 K + 4 G) of that along.
  t.near((at["side.y"] - 0.03) / (0.03 * math.pi * stretch), -0.4, 0.04, "the narrowing")
end)

t.finish()
