-- Viscous flow from mu alone, against exact solutions and published benchmarks.
local measure = require "measure"
local t = require "harness"
local v = require "validation"
local air = require("lib.fluids").air

local function last(values) return values[#values] end

v.item("Decaying vortices, on irregular meshes", function()
  local SOLUTION = [[
    local torus, mu, k = require "lib.torus", param("mu"), 2 * math.pi
    local function vortices(x, y, _, t)
      local U, cos, sin = math.exp(-2 * mu * k * k * t), math.cos, math.sin
      x = k * (x - t)
      return { rho = 1, p = U * U * (cos(2 * x) + cos(2 * k * y)) / 4,
        velocity = { 1 + U * sin(x) * cos(k * y), -U * cos(x) * sin(k * y), 0 } }
    end
    local dim = param("dim", 2)
    return { mesh = torus.mesh(dim, param("n"), true), motion = torus.wobble(param("wobble", 0.0)),
      material = { eos = { "ideal", gamma = 1.4 }, p_ref = 1e9, mu = mu },
      initial = vortices, exact = vortices, time = { stop = 0.01 / math.max(mu, 0.05) },
      output = { report = false, fields = {} } }]]
  for _, way in ipairs { { "fixed", 2, 0.01, 0 }, { "fixed", 2, 0.3, 0 },
    { "moving", 2, 0.01, 0.3 }, v.full and { "fixed", 3, 0.03, 0 } or nil } do
    local n, errors = way[2] == 3 and 12 or v.size(16, 32), {}
    for level = 1, 2 do
      errors[level] = t.run(SOLUTION,
        { n = level * n, dim = way[2], mu = way[3], wobble = way[4] }):expect(0):summary().errors
    end
    v.at_least(("%dD, %s, nu = %g: order of momentum, n = %d to %d"):format(way[2], way[1], way[3],
      n, 2 * n),
      measure.order(errors[1].momentum.l2, errors[2].momentum.l2), 1.8)
  end
end)

-- Botella and Peyret, Computers & Fluids 27 (1998).
v.item("Lid-driven cavity at Re 1000", function()
  local n, slack = v.mesh(24, 96, 2)
  local run = v.run_healthy("cavity", { n = n, Re = 1000, stop = 1e3, steady = 1e-3 })
  local u, w = run:csv("vertical"), run:csv("horizontal")
  v.within(("n = %d: least u"):format(n), measure.min(u.u) / -0.38857 - 1, 0.01 * slack)
  v.within("greatest v", measure.max(w.v) / 0.37694 - 1, 0.01 * slack)
  v.within("least v", measure.min(w.v) / -0.52708 - 1, 0.01 * slack)
  v.plot("Cavity at Re 1000: centre lines", { { u.y, u.u, "u(y)" }, { w.x, w.v, "v(x)" },
    { { 0.1717, 0.1578, 0.9092 }, { -0.38857, 0.37694, -0.52708 }, "data" } })
end)

-- Tests 2D-2 and 3D-1Z of Schaefer and Turek (1996); the values are Featflow's finest.
v.item("Vortex shedding at Re 100", function()
  local n, slack = v.mesh(32, 96, 2)
  local stop = v.size(3, 5)
  local forces = v.run_healthy("shedding", { n = n, stop = stop }):csv("forces")
  local function late(values, factor)
    return measure.map(measure.window(forces.t, values, stop - 0.75, stop), function(x)
      return factor * x end)
  end
  local time, drag, lift = late(forces.t, 1), late(forces["cylinder.fx"], 20),
    late(forces["cylinder.fy"], 20)
  local zeros = measure.crossings(time, lift, 0)
  v.within(("n = %d: peak drag"):format(n), measure.max(drag) / 3.22 - 1, 0.01 * slack)
  v.within("peak lift", measure.max(lift) / 0.986 - 1, 0.03 * slack)
  v.within("Strouhal number", 0.1 / (last(zeros) - zeros[#zeros - 2]) / 0.302 - 1, 0.01 * slack)
  v.plot("Shedding: coefficients against t", { { time, drag, "drag" }, { time, lift, "lift" } })
end)

if v.full then
  v.item("Cylinder in a duct at Re 20", function()
    local run = v.run_healthy("duct_cylinder")
    local probes = last(run:csv("probes"))
    v.within(("%d tetrahedra: drag"):format(run:summary().elements),
      last(run:csv("forces")["cylinder.fx"]) / 0.00041 / 6.185 - 1, 0.02)
    v.within("pressure difference", (probes["front.p"] - probes["back.p"]) / 0.171 - 1, 0.05)
  end)

  v.item("Blasius's boundary layer, on wall cells of aspect 100", function()
    local wall = v.run_healthy("blasius"):csv("wall")
    local U = 1e5 * air.mu / air.rho
    local exact =
      measure.map(wall.x, function(x) return 0.33206 * air.rho * U * U / math.sqrt(1e5 * x) end)
    v.within("friction at mid-plate", wall.sxy[19] / exact[19] - 1, 0.03)
    v.plot("Blasius: friction, Pa", { { wall.x, wall.sxy }, { wall.x, exact, "reference" } })
  end)
end

v.item("Creeping flow at Re 0.001, through a slit of irregular cells", function()
  local n, slack = v.mesh(8, 24, 2)
  local curves = {}
  -- The mass flux is 2 rho h^2 times a factor of the wall's shear rate.
  for _, law in ipairs { { "newton", 80 / 14 / 3 }, { "power", (80 / 14) ^ 2 / 4 },
    { "bingham", 80 / 14 / 3 * (1 - 1.5 * 0.4 + 0.5 * 0.4 ^ 3) } } do
    local run = v.run_healthy("syrup", { n = n, law = law[1], grid = "irregular", stop = 0.2 })
    v.within(("%s, n = %d: mass flux"):format(law[1], n),
      last(run:csv("fluxes")["xmax.mass"]) / (2 * 1400 * 0.5e-3 ^ 2 * law[2]) - 1, 0.01 * slack)
    if law[1] == "newton" then v.below("steps, with no time.steady", run:summary().steps, 100) end
    local cut = run:csv("across")
    table.insert(curves, { cut.y, cut.u, law[1] })
  end
  v.plot("Slit: u against y", curves)
end)

v.item("Creeping flow in a cavity", function()
  local run = v.run_healthy("cavity", { n = v.size(24, 48), Re = 0.001, stop = 1e3, steady = 1e-4 })
  v.holds("is steady", run:summary().steady)
  v.below("steps", run:summary().steps, 100)
  -- Stokes flow is its own mirror image.
  local cut = run:csv("horizontal")
  v.within("greatest v against least", measure.max(cut.v) / measure.min(cut.v) + 1, 0.01)
end)

v.item("Viscous heating in Couette flow at Mach 0.6", function()
  local n, slack = v.mesh(24, 40, 2)
  local run = v.run_healthy("couette", { n = n, grid = "irregular" })
  local cut, rise = run:csv("across"), air.mu * 200 ^ 2 / (8 * air.kappa)
  local exact =
    measure.map(cut.y, function(y) return 300 + 4 * rise * y / 1e-5 * (1 - y / 1e-5) end)
  v.within(("n = %d: largest error of T, over its rise"):format(n),
    measure.max_gap(cut.T, exact) / rise, 0.01 * slack)
  local fluxes = last(run:csv("fluxes"))
  v.within("heat that leaves, against the wall's work",
    (fluxes["ymin.heat"] + fluxes["ymax.heat"]) / (-200 * last(run:csv("forces")["ymax.fx"])) - 1,
      1e-3)
  v.plot("Couette flow: T against y", { { cut.y, cut.T }, { cut.y, exact, "reference" } })
end)

v.item("Becker's viscous shock at Mach 2", function()
  local n, slack = v.mesh(100, 200, 2)
  local run = v.run_healthy("viscous_shock", { n = n, grid = "irregular" })
  local errors, cut = run:summary().errors, run:csv("along")
  v.within(("n = %d: largest error of rho, over its jump"):format(n),
    errors.rho.linf / (air.rho * 5 / 3), 0.01 * slack)
  v.within("the same of p", errors.p.linf / (3.5 * 101325), 0.01 * slack)
  v.plot("Viscous shock: rho against x", { { cut.x, cut.rho } })
end)

-- Lamb's rate is 2 nu k^2 (1 - sqrt(nu k^2 / (2 omega))), with the surface's boundary layer.
v.item("Viscosity damps a wave on a free surface", function()
  local nu, k, n = 4e-3, math.pi, v.size(32, 64)
  local function decay(mu)
    local tracers = v.run("standing_wave", { n = n }, "case.material.mu = " .. mu):csv("tracers")
    local period, loss = measure.oscillation(tracers.t, tracers["corner.y"], 0.1)
    return -math.log(1 - loss) / period, 2 * math.pi / period
  end
  local rate, omega = decay(nu)
  local thin = math.sqrt(nu * k * k / (2 * omega)) / require("lib.theory").tanh(k * 0.5)
  v.within(("n = %d: rate beyond the inviscid run's"):format(n),
    (rate - decay(0)) / (2 * nu * k * k * (1 - thin)) - 1, 0.05)
end)

v.finish()
