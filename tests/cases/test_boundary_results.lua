-- What a run tells of its boundaries: fluxes, moments and surfaces.
local t = require "harness"
local flows = require "flows"

t.test("the fluxes of mass balance each step's change of mass", function()
  for _, sound in ipairs { 1, 100 } do -- the slow flow has the low-Mach terms
    local run = flows.run([[
      local p = param("sound") ^ 2 / 1.4
      return {
        mesh = square(8), material = { eos = gas },
        initial = function(x, y) return { rho = 1 + 0.2 * x * y, p = p } end,
        boundary = { xmin = { "inflow", rho = 1.5, velocity = function(_, y) return { 0.4 * y, 0 } end },
          xmax = { "pressure", p = p }, ymax = "farfield", default = "slip" },
        time = { stop = 1 }, output = { fluxes = { "xmin", "xmax", "ymax", "default" } },
      }]], { sound = sound }):expect(0)
    local fluxes, history, mass = run:csv("fluxes"), run:csv("history"), run:summary().totals.mass.initial
    for i, row in ipairs(fluxes) do
      local outflow = row["xmin.mass"] + row["xmax.mass"] + row["ymax.mass"]
      t.near(history.mass[i] - mass, -history.dt[i] * outflow, 1e-14)
      t.equal(row["default.mass"], 0)
      t.equal(row["xmin.heat"], 0)
      mass = history.mass[i]
    end
    t.near(fluxes[#fluxes]["xmin.mass"], -0.3, 0.003)
  end
end)

t.test("the fluxes of heat balance each step's change of energy", function()
  local run = flows.run([[return {
    mesh = strip(16), material = { eos = gas, ch = 2, kappa = 0.1 }, initial = { rho = 1, p = 1 },
    boundary = { xmin = { "wall", T = 1.1 }, xmax = { "wall", T = 1 } },
    time = { stop = 0.5 }, output = { fluxes = { "xmin", "xmax" } },
  }]]):expect(0)
  local fluxes, history, energy = run:csv("fluxes"), run:csv("history"), run:summary().totals.energy.initial
  for i, row in ipairs(fluxes) do
    t.near(history.energy[i] - energy, -history.dt[i] * (row["xmin.heat"] + row["xmax.heat"]), 1e-13)
    energy = history.energy[i]
  end
  t.at_most(fluxes[#fluxes]["xmin.heat"], -1e-3, "heat enters at the hot wall")
end)

t.finish()
