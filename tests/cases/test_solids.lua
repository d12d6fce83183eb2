-- The implicit scheme for solids: its choice, its input, and how it goes with the other features.
local t = require "harness"

-- A clamped block with G = 1, and Lua that changes it.
local function block(changes)
  return [[
local n, z = param("n", 4), param("dim", 2) == 3 or nil
local case = {
  mesh = { box = { lower = { 0, 0, z and 0 }, upper = { 2, 1, z and 1 },
    cells = { 2 * n, n, z and n } } },
  material = { rho0 = 1, E = 2.6, nu = 0.3 }, initial = { rho = 1, p = 0 },
  boundary = { xmin = "wall", default = "free_surface" }, motion = "lagrangian",
  scheme = { solver = param("solver", "auto"), tolerance = param("tolerance", 1e-8) },
  time = { stop = param("stop", 1.0) },
  output = { fields = {}, report = false, forces = { "xmin" },
    sampled = { "stress", "displacement" }, probes = { inside = { 1.3, 0.4, z and 0.6 } } },
}
local material, boundary, time = case.material, case.boundary, case.time
local metal = { "von_mises", yield = 0.02, hardening = 0.2 }
]] .. changes .. "\nreturn case"
end

local function last(run, file) return run:csv(file)[#run:csv(file)] end

t.test("bad input is refused by name", function()
  for _, bad in ipairs {
    { "material.E = -1", "material.E must be positive" },
    { "material.nu = 0.51", "material.nu", "at most 0.5" },
    { "material.nu = nil", "E but no nu" },
    { "material.E, material.nu = nil, nil", "material.eos is missing" },
    { "material.cs = 1.1", "material.cs = 1.1 contradicts" },
    { "material.eos = { 'stiffened', gamma = 2, rho0 = 1, c0 = 2 }", "contradicts E and nu" },
    { "case.initial.rho = 7850", "set rho0" },
    { "time.steady, boundary.xmin = 1e-6, nil", "nothing holds the body against moving along x" },
    { "time.steady, boundary.xmin = 1e-6, 'slip'", "against moving along y" },
    { "time.steady, material.tau1 = 1e-6, 1", "creeps without end" },
    { "time.steady, boundary.xmax = 1e-6, 'outflow'", "time.steady", "'xmax'" },
    { "case.scheme.waves, material.ch = 'implicit', 1", "scheme.waves", "heat waves" },
    { "case.scheme.waves, boundary.xmax = 'explicit', { 'free_surface', traction = { 1, 0 } }",
      "boundary.xmax: traction needs the implicit scheme" },
    { "case.scheme.waves, case.motion = 'explicit', 'laplace'", "the displacement needs" },
    { "case.output.sampled = { 'plastic_strain' }", "needs a material that yields" },
    { "material.rheology, material.tau1 = metal, 1", "'von_mises'", "with tau1" },
    { "material.rheology, case.scheme.cleaning = metal, { A = 1 }", "scheme.cleaning.A" },
    { "material.rheology, case.initial = metal, { from = 'earlier' }", "plastic strain" },
    { "case.material = { eos = { 'ideal', gamma = 1.4 }, rheology = metal }", "a law for a solid" },
    { "material.rheology = { 'von_mises', yield = 0 }", "yield" },
    { "material.rheology = { 'johnson_cook', A = 1, B = 1, n = 1, m = 1 }", "T_melt" },
  } do
    t.check(block(bad[1])):expect(2, table.unpack(bad, 2))
  end
  t.check(block "material.cs, material.eos = 1, { 'stiffened', gamma = 3, rho0 = 1, c0 = 1.472 }")
    :expect(0)
end)

t.test("panta check says which scheme a case gets, and why", function()
  local function says(case, text) t.contains(t.check(case):expect(0).stdout, text) end
  says(block "", "implicit, since the material is a solid")
  says(block "material.ch = 1", "explicit, since the implicit scheme has no heat waves")
  says(block "case.sources = { { 'sponge', rate = 1, state = case.initial } }", "a source changes")
  says(block "case.initial = function(x) return { rho = 1, p = x < 0.9 and 1 or 0 } end", "shocks")
  says(block [[boundary.default, case.motion, case.output.sampled = "slip", nil, nil
    case.gravity = { 0, -1 }]], "through a fixed mesh")
  t.check(block "material.ch = 1"):expect(0, "creeps under a lasting load")
  t.check(block [[material.rheology =
    { "johnson_cook", A = 1, B = 1, n = 1, m = 1, T_room = 293, T_melt = 900 }]])
    :expect(0, "no true heat capacity")
end)

t.test("a static load is borne by the wall, and its work is the strain energy", function()
  for _, dim in ipairs { 2, 3 } do
    local run = t.run(block [[
      time.steady, boundary.xmin, boundary.ymin, boundary.zmin = 1e-8, "slip", "slip", z and "slip"
      boundary.xmax = { "free_surface", traction = { 1e-6, 0 } }
      case.output.fields = { "displacement" }
    ]], { dim = dim, n = 2 }):expect(0)
    local strain, summary = 1e-6 * (dim == 2 and 0.91 or 1) / 2.6, run:summary()
    t.equal(summary.steady, true)
    t.equal(summary.steps, 1)
    t.near(last(run, "forces")["xmin.fx"], 1e-6, 1e-11)
    t.near(last(run, "probes")["inside.dx"], 1.3 * strain, 1e-11)
    t.near(summary.totals.strain_energy.final, 1e-6 * strain, 1e-17)
    t.contains(run:read("fields_0001.vtu"), 'Name="displacement"')
  end
end)

t.test("a clamp that turns takes the body with it", function()
  local run = t.run(block [[
    time.steady, case.output.tracers = 1e-8, { corner = { 2, 1 } }
    boundary.xmin = { "wall", mesh_velocity = function(x, y, _, t)
      return t < 0.3 and { -y / 0.3, x / 0.3 } or { 0, 0 }
    end }
  ]]):expect(0)
  t.near(last(run, "tracers")["corner.x"], 2 * math.cos(1) - math.sin(1), 1e-3)
  t.at_most(run:summary().totals.strain_energy.final, 1e-9)
end)

t.test("damping brings a body to its static state, and heat expands it", function()
  local settled = t.run(block "case.gravity, time.steady = { 0, -0.01 }, 1e-6"):expect(0)
  local damped = t.run(block [[
    case.gravity, case.sources = { 0, -0.01 }, { { "damping", rate = 0.7 } }
  ]], { stop = 40.0 }):expect(0)
  t.near(last(damped, "probes")["inside.dy"] / last(settled, "probes")["inside.dy"], 1, 1e-3)
  t.near(last(damped, "forces")["xmin.fy"], -0.02, 1e-5)
  -- With gamma = 2 the heat per volume is the pressure that it would make.
  local heated = t.run(block [[
    boundary.xmin, case.sources = nil, { { "heat", value = 1e-9 } }
  ]], { stop = 1e4, dim = 3, n = 1 }):expect(0):summary().totals
  t.near((heated.volume.final / 2 - 1) * 13 / 6, 1e-5, 1e-8)
  t.near(heated.energy.final - heated.energy.initial, 2e-5, 1e-9)
end)

t.test("a solid under a high pressure is stable, and keeps its energy", function()
  local totals = t.run(block [[
    case.material = { eos = { "ideal", gamma = 1.4 }, cs = 1 }
    case.boundary, case.motion = { default = "slip", xmin = "wall" }, nil
    function case.initial(x, y)
      return { rho = 1, p = 1000, velocity = { 0, 1e-4 * math.sin(129.9 * x + 782.3 * y) } }
    end
  ]], { stop = 10.0 }):expect(0):summary().totals
  t.at_most(totals.mechanical_energy.final, totals.mechanical_energy.initial)
  t.near(totals.energy.final / totals.energy.initial, 1, 1e-13)
end)

t.test("a stiff disc keeps its spin, and is warned of in a round slip wall", function()
  local disc = ([[
package.path = %q .. package.path
return { mesh = { file = require("lib.mesh").gmsh(%q, { h = 0.2 }) }, motion = "lagrangian",
  material = { rho0 = 7850, E = 210e9, nu = 0.3 }, boundary = { default = param("rim", "slip") },
  initial = function(x, y) return { rho = 7850, p = 0, velocity = { 3 - y, x } } end,
  time = { stop = param("stop", 1e-3) }, output = { fields = {}, report = false } }
]]):format(t.source .. "/scripts/cases/?.lua;", t.source .. "/tests/cases/disc.geo")
  local summary = t.run(disc, { rim = "free_surface", stop = 3.0 }):expect(0):summary()
  local spin, momentum = summary.totals.angular_momentum, summary.totals.momentum
  t.near(spin.final[3] / spin.initial[3], 1, 1e-6)
  t.near(momentum.final[1] / momentum.initial[1], 1, 1e-13)
  t.at_most(summary.steps, 200)
  spin = t.run((disc:gsub("3 %- y", "-y")), { stop = 2e-3 })
    :expect(0, "slides along a curved slip wall"):summary().totals.angular_momentum
  t.near(spin.final[3] / spin.initial[3], 1, 1e-3)
end)

local busy = block [[
  material.tau1, material.nu = param("tau1", 1e9), param("nu", 0.3)
  if material.tau1 == 1e9 then material.tau1 = nil end
  if param("yields", false) then
    material.rheology, case.output.sampled[3] = metal, "plastic_strain"
  end
  case.gravity, case.sources, case.output.every = { 0, -0.02 }, { { "damping", rate = 0.1 } }, 0.5
  boundary.xmax = { "free_surface", traction = function(_, y, _, t) return { 0.05 * y * t, 0 } end }
  boundary.ymax = { "slip", mesh_velocity = { 0, 0 } }
  boundary.xmin = { "wall", mesh_velocity = function(_, y, _, t) return { 0.01 * y * t, 0 } end }
]]
local variants = { { n = 6 }, { n = 4, tau1 = 3.0, solver = "cg" },
  { dim = 3, n = 2, nu = 0.5, solver = "cg" }, { n = 4, yields = true } }

local function with(params, more)
  for key, value in pairs(params) do more[key] = value end
  return more
end

t.test("a restart and a second thread change no bit", function()
  for n, params in ipairs(variants) do
    local whole, out = t.run(busy, params):expect(0), "parts" .. n
    t.run(busy, with(params, { stop = 0.5 }), { out = out }):expect(0)
    local parts = t.run(busy, params, { out = out, threads = 2, "--restart" }):expect(0)
    for _, file in ipairs { "probes.csv", "forces.csv", "history.csv" } do
      t.ok(parts:read(file) == whole:read(file), file .. " is the same")
    end
  end
end)

t.test("ranks and the other linear solvers give the same, across a restart", function()
  for n, params in ipairs(variants) do
    local out = "ranks" .. n
    local direct = with(params, {})
    direct.solver, direct.tolerance = "cholmod", 1e-10
    local serial = last(t.run(busy, direct):expect(0), "probes")
    t.run(busy, with(params, { stop = 0.5 }), { out = out, ranks = n == 1 and 3 or nil })
      :expect(0)
    local divided = t.run(busy, params, { out = out, ranks = 2, "--restart" }):expect(0)
    for name, value in pairs(last(divided, "probes")) do t.near(value, serial[name], 1e-6, name) end
  end
end)

t.test("the explicit scheme yields alike on ranks and across a restart, and keeps its energy",
  function()
    local case = block [[
      material.rheology, case.output.sampled[3], case.output.every = metal, "plastic_strain", 0.5
      case.scheme.waves, case.boundary = "explicit", { default = "wall" }
      function case.initial(x, y)
        local swing = 0.1 * math.sin(math.pi * x / 2) * math.sin(math.pi * y)
        return { rho = 1, p = 0, velocity = { swing, swing } }
      end
    ]]
    local whole = t.run(case):expect(0)
    t.run(case, { stop = 0.5 }, { out = "metal" }):expect(0)
    local parts = t.run(case, {}, { out = "metal", ranks = 2, "--restart" }):expect(0)
    for name, value in pairs(last(parts, "probes")) do
      t.near(value, last(whole, "probes")[name], 1e-7, name)
    end
    t.at_least(last(whole, "probes")["inside.plastic_strain"], 0.01)
    local energy = whole:summary().totals.energy
    t.near(energy.final, energy.initial, 1e-12)
  end)

t.test("a run goes on under the other scheme only from implicit to explicit", function()
  local case = block "case.gravity, case.scheme.waves = { 0, -0.01 }, param('waves', 'auto')"
  t.run(case, { waves = "explicit", stop = 0.1 }, { out = "a" }):expect(0)
  t.run(case, { waves = "implicit", stop = 0.2 }, { out = "a", "--restart" })
    :expect(2, "the checkpoint is of the explicit scheme")
  local resumed = t.run(case, { stop = 0.2 }, { out = "a", "--restart" }):expect(0)
  t.equal(resumed:summary().waves, "explicit")
  t.run(case, { stop = 0.1 }, { out = "b" }):expect(0)
  t.run(case, { waves = "explicit", stop = 0.2 }, { out = "b", "--restart" }):expect(0)
end)

t.finish()
