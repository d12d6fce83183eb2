-- Viscosity and conduction from mu and kappa alone: identities, and their place among the features.
local t = require "harness"

-- Hot and cold blobs in a stirred box. `mu` sets how stiff the steps are.
local BOX = [[
local dim, mu, sin, pi = param("dim", 2), param("mu", 0.01), math.sin, math.pi
local n, z = dim == 2 and 10 or 3, dim == 3 or nil
local function drift(x, y, _, t) return { 0.1 * sin(pi * x) * sin(3 * y + t), 0, z and 0 } end
local case = {
  mesh = { box =
    { lower = { 0, 0, z and 0 }, upper = { 1, 1, z and 1 }, cells = { n, n, z and n } } },
  material = { eos = { "ideal", gamma = 1.4, cv = 2.5e7 }, p_ref = 1e7, mu = mu, kappa = 1e7 * mu },
  initial = function(x, y, h)
    return { T = 1 + 0.2 * sin(5 * x + 4 * y + h), p = 0, scalars = { dye = x < 0.4 and 1 or 0 },
      velocity = { sin(pi * x) ^ 2 * sin(2 * pi * y), -sin(2 * pi * x) * sin(pi * y) ^ 2,
        z and 0 } }
  end,
  scalars = { dye = { diffusivity = mu } },
  boundary = { ymin = "slip", default = "wall" },
  scheme = { tolerance = 1e-12 },
  time = { stop = param("stop", 0.2) },
  output = { report = false, fields = {}, checkpoint_every = 0.1, sampled = { "stress" },
    lines = { cut = { from = { 0, 0.1, z and 0.2 }, to = { 1, 0.8, z and 0.9 }, points = 17 } } },
}
%s
return case
]]

local REGIMES = { weak = 1e-3, moderate = 0.05, creeping = 5 }
local MOVING = 'case.motion = { "prescribed", velocity = drift }'
local HEATED = [[case.boundary.xmin = { "wall", T = 1.3, velocity = { 0, 1, z and 0 } }
case.boundary.xmax, case.output.fluxes = { "wall", heat_flux = -1e6 * mu }, { "xmin", "xmax" }]]

local function each_regime(name, body)
  for regime, mu in pairs(REGIMES) do
    t.test(("%s: %s"):format(name, regime), function() body(mu) end)
  end
end

each_regime("a closed, insulated box keeps its mass, energy and dye, and their bounds", function(mu)
  for _, way in ipairs { { 2, "" }, { 2, MOVING }, { 3, "" } } do
    local run = t.run(BOX:format(way[2]), { dim = way[1], mu = mu }):expect(0)
    local totals, cut = run:summary().totals, run:csv("cut")
    for _, total in ipairs { totals.mass, totals.energy, totals.scalars.dye } do
      t.near(total.final / total.initial, 1, 1e-12)
    end
    for _, at in ipairs(cut) do
      t.near(at.dye, 0.5, 0.5 + 1e-12, "dye")
      t.near(at.T, 1, 0.21, "T")
    end
  end
end)

each_regime("the walls' forces balance the momentum", function(mu)
  local run =
    t.run(BOX:format [[case.mesh.periodic, case.output.forces = { "x" }, { "ymin", "ymax" }
    case.boundary.ymax = { "wall", velocity = { 1, 0 } }]], { mu = mu }):expect(0)
  local history, forces = run:csv("history"), run:csv("forces")
  for n = 2, #history do
    local force = forces[n]["ymin.fx"] + forces[n]["ymax.fx"]
    t.near(history[n].momentum_x - history[n - 1].momentum_x, -history[n].dt * force, 1e-11)
  end
end)

each_regime("the walls' heat balances the energy", function(mu)
  local run =
    t.run(BOX:format(HEATED .. "\ncase.boundary.xmin.velocity = nil"), { mu = mu }):expect(0)
  local history, fluxes = run:csv("history"), run:csv("fluxes")
  for n = 2, #history do
    t.near(fluxes[n]["xmax.heat"], 1e6 * mu, 1e-6 * mu, "the given flux")
    local heat = fluxes[n]["xmin.heat"] + fluxes[n]["xmax.heat"]
    t.near(history[n].energy - history[n - 1].energy, -history[n].dt * heat, 1e-6)
  end
end)

each_regime("restarts and threads change no bit", function(mu)
  for _, changes in ipairs { HEATED, HEATED .. "\n" .. MOVING } do
    local case = BOX:format(changes)
    local whole = t.run(case, { mu = mu }, { threads = 1 }):expect(0)
    local run = t.run(case, { mu = mu, stop = 0.1 }, { threads = mu > 1 and 2 or 1 }):expect(0)
    t.run(case, { mu = mu }, { out = run.out, "--restart" }):expect(0)
    for _, file in ipairs { "cut.csv", "fluxes.csv", "history.csv" } do
      t.ok(run:read(file) == whole:read(file), file .. " is the same")
    end
  end
end)

-- Stiff solves stop early, and take another preconditioner on ranks.
t.test("three ranks give the result of one", function()
  for _, way in ipairs { { 2, 0.05, 1e-8 }, { 3, 20, 1e-5 } } do
    local case, params = BOX:format(HEATED), { dim = way[1], mu = way[2] }
    local one = t.run(case, params):expect(0):csv("cut")
    local three = t.run(case, params, { ranks = 3 }):expect(0):csv("cut")
    for n, at in ipairs(one) do
      for _, name in ipairs { "u", "v", "T", "dye" } do
        t.near(three[n][name], at[name], way[3], name)
      end
      t.near(three[n].sxy, at.sxy, 30 * way[2] * way[3], "sxy")
    end
  end
end)

t.test("a tank that turns as a rigid body has no stress, whatever its viscosity", function()
  local run = t.run([[
    local function turning(x, y)
      return { rho = 1, p = (x * x + y * y) / 2, velocity = { -y, x } }
    end
    return {
      mesh = { file =
        require("lib.mesh").jittered { lower = { -1, -1 }, upper = { 1, 1 }, cells = { 8, 8 } } },
      material = { eos = { "ideal", gamma = 1.4 }, p_ref = 1e6, mu = 100 },
      initial = turning, boundary = { default = "dirichlet" }, time = { stop = 0.05 },
      output = { sampled = { "stress" }, lines =
        { cut = { from = { -0.9, -0.7 }, to = { 0.8, 0.9 } } } },
    }]]):expect(0)
  for _, at in ipairs(run:csv("cut")) do t.near(at.sxy, 0, 1, "of mu omega = 100") end
end)

-- Steps grow to 1e5 times a cell's time of conduction, and the mean pressure to 45 bar.
t.test("closed water comes to its walls' temperature, and stays there", function()
  for _, changes in ipairs { "", "case.material.mu = nil", [[case.material.mu = nil
    case.mesh =
      { box = { lower = { 0, 0, 0 }, upper = { 0.01, 0.003, 0.004 }, cells = { 6, 3, 3 } } }
    case.output.probes, case.output.lines.across = nil,
      { from = { 0, 0, 0 }, to = { 0.01, 0.003, 0.004 } }]] } do
    local case = ([[local case = dofile(%q)
      case.boundary.xmax.T, case.time.max_dt = 310, 2e3
      %s
      return case]]):format(t.case("conduction"), changes)
    local run = t.run(case, { n = 12, fluid = "water", grid = "irregular", times = 1000 }):expect(0)
    t.at_most(run:summary().steps, 700)
    for _, at in ipairs(run:csv("across")) do t.near(at.T, 310, 1e-3) end
  end
end)

t.test("a shear-thickening fluid settles in a slit", function()
  local flux =
    t.run("syrup", { n = 8, law = "power", index = 2.5 }):expect(0):csv("fluxes")["xmax.mass"]
  local exact = 1400 * 2 * 2.5 / 6 * (80 / 14) ^ 0.4 * 0.5e-3 ^ 2
  t.near(flux[#flux] / exact, 1, 0.05)
  t.near(flux[#flux - 1] / flux[#flux], 1, 5e-3)
end)

t.test("a paste below its yield stress stays where it is", function()
  local run = t.run(("local case = dofile(%q)\n%s"):format(t.case("syrup"), [[
    case.boundary.xmin.p, case.time.stop = 1000, 100
    return case]]), { n = 8, law = "bingham" }):expect(0)
  local flux = run:csv("fluxes")["xmax.mass"]
  t.near(flux[#flux], 0, 1e-4 * 5.76e-4, "of the flux at 2.5 times the yield stress")
end)

local WAVES = "case.material.T0, case.material.cs, case.material.ch = 1, param('cs', 1e3), 1e7"

t.test("cs and ch neither limit the step nor change a diffusion; A and J are shown", function()
  local plain = t.run(BOX:format("")):expect(0)
  local run = t.run(BOX:format(WAVES)):expect(0)
  t.equal(run:summary().waves, "implicit")
  t.at_most(run:summary().steps, plain:summary().steps + 80)
  local cut = run:csv("cut")
  for n, at in ipairs(plain:csv("cut")) do
    t.near(cut[n].u, at.u, 0.01)
    t.near(cut[n].T, at.T, 5e-3)
    t.near(cut[n].A11 * cut[n].A22 - cut[n].A12 * cut[n].A21, 1, 0.2)
  end
  t.ok(cut.J1, "J is a column")
  local function check(changes, params)
    return t.check(BOX:format(WAVES .. changes), params):expect(0)
  end
  t.contains(check("").stdout, "scheme.waves: implicit, since the waves only stand for")
  t.contains(check("\ncase.scheme.waves = 'explicit'").stdout, "scheme.waves: explicit")
  t.contains(check("", { cs = 1 }):expect(0, "leave cs out").stdout, "scheme.waves: explicit")
end)

t.test("a rheology that gives no viscosity is named, with the place", function()
  t.run(BOX:format([[case.material.mu = nil
    case.material.rheology = { "power_law", K = 1e308, n = 5 }]])):expect(2,
      "material.rheology gives mu")
end)

t.finish()
