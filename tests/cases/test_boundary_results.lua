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
        boundary = { xmin = { "inflow", rho = 1.5,
          velocity = function(_, y) return { 0.4 * y, 0 } end },
          xmax = { "pressure", p = p }, ymax = "farfield", default = "slip" },
        time = { stop = 1 }, output = { fluxes = { "xmin", "xmax", "ymax", "default" } },
      }]], { sound = sound }):expect(0)
    local fluxes, history, mass = run:csv("fluxes"), run:csv("history"),
      run:summary().totals.mass.initial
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
  local fluxes, history, energy = run:csv("fluxes"), run:csv("history"),
    run:summary().totals.energy.initial
  for i, row in ipairs(fluxes) do
    t.near(history.energy[i] - energy, -history.dt[i] * (row["xmin.heat"] + row["xmax.heat"]),
      1e-13)
    energy = history.energy[i]
  end
  t.at_most(fluxes[#fluxes]["xmin.heat"], -1e-3, "heat enters at the hot wall")
end)

-- Still water in a tank that is 2 wide and 1 deep: p = 10 (1 - y).
local TANK = [[
local n, dim = 6, param("dim", 2)
return {
  mesh = { box = dim == 2 and { lower = { 0, 0 }, upper = { 2, 1 }, cells = { n, 2 * n } }
    or { lower = { 0, 0, 0 }, upper = { 2, 1, 1 }, cells = { 2, 2 * n, 2 } } },
  material = { eos = { "stiffened", gamma = 4, p_inf = 1e8 } }, gravity = { 0, -10 },
  initial = function(_, y) return { rho = 1, p = 10 * (1 - y) } end,
  boundary = { default = "slip" }, time = { stop = 0.01 },
  output = { forces = { "xmax", "default" }, surfaces = { "xmax", "default" }, report = false,
    fields = {}, moments = { xmax = { 2, 0, 0 }, default = { 0, 0, 0 } } },
}]]

local function expect_rows_add_up(run, name)
  local rows, force = run:csv(name .. ".surface"), flows.last(run, "forces")
  for _, axis in ipairs { "x", "y", "z" } do
    local sum, size = 0, 1e-300
    for _, row in ipairs(rows) do
      sum, size = sum + row["t" .. axis] * row.area, size + math.abs(row["t" .. axis] * row.area)
    end
    t.near(sum, force[name .. ".f" .. axis], 1e-13 * size, name)
  end
  return rows
end

t.test("a tank's wall bears the hydrostatic load, and its rows add up to it", function()
  for dim = 2, 3 do
    local run = t.run(TANK, { dim = dim }):expect(0)
    local rows, last = expect_rows_add_up(run, "xmax"), flows.last(run, "forces")
    t.equal(table.concat(rows.names, ","), "x,y,z,area,nx,ny,nz,p,T,tx,ty,tz,heat_flux")
    for _, row in ipairs(rows) do
      t.near(row.nx, 1, 1e-15)
      t.near(row.p, 10 * (1 - row.y), 1e-4)
      t.near(row.tx, row.p, 1e-4)
    end
    t.near(last["xmax.fx"], 5, 1e-4)
    t.near(last["xmax.mz"], -10 / 6, 0.007)
    t.near(last["xmax.my"], dim == 3 and 2.5 or 0, 0.02)
    t.near(last["default.mz"], -20, 0.02, "the weight times its arm")
    expect_rows_add_up(run, "default")
  end
end)

t.test("a surface follows its curve, and has the same rows on three ranks", function()
  local serial = t.run(TANK):expect(0)
  local rows = serial:csv("default.surface")
  t.equal(#rows, 36)
  for i = 2, #rows do
    local gap = math.abs(rows.x[i] - rows.x[i - 1]) + math.abs(rows.y[i] - rows.y[i - 1])
    t.near(gap, (rows.area[i] + rows.area[i - 1]) / 2, 1e-14)
  end
  local run = t.run(TANK, {}, { ranks = 3 }):expect(0)
  for i, row in ipairs(run:csv("default.surface")) do
    for name, value in pairs(row) do t.near(value, rows[i][name], 1e-6 * (1 + math.abs(value))) end
  end
  t.near(flows.last(run, "forces")["xmax.mz"], flows.last(serial, "forces")["xmax.mz"], 1e-6)
end)

t.test("a cantilever's root bears the moment of its load, after a restart too", function()
  local case = [[
    local box = param("dim") == 2 and { lower = { 0, 0 }, upper = { 1, 0.1 }, cells = { 10, 2 } }
      or { lower = { 0, 0, 0 }, upper = { 1, 0.1, 1 }, cells = { 5, 1, 1 } }
    return {
      mesh = { box = box }, material = { rho0 = 7800, E = 2e11, nu = 0.3 }, gravity = { 0, -10 },
      initial = { rho = 7800, p = 0 }, motion = "lagrangian", time = { stop = 1, steady = 1e-9 },
      boundary = { xmin = "wall", xmax = { "free_surface", traction = { 0, -1e4 } },
        default = "free_surface" },
      output = { forces = { "xmin" }, surfaces = { "xmin" }, moments = { xmin = { 0, 0.05 } },
        report = false },
    }]]
  for dim = 2, 3 do
    local run = t.run(case, { dim = dim }):expect(0)
    t.near(flows.last(run, "forces")["xmin.mz"], -7800 / 2 - 1000, 0.05)
    local rows = expect_rows_add_up(run, "xmin")
    t.run(case, { dim = dim }, { out = run.out, "--restart" }):expect(0)
    t.near(run:csv("xmin.surface").tx[1], rows.tx[1], 1e-9 * math.abs(rows.tx[1]))
  end
end)

t.finish()
