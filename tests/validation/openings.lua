-- What passes the openings, in either direction and at any Mach number.
local measure = require "measure"
local scene = require "scene"
local t = require "harness"
local v = require "validation"

local GRIDS = v.size({ "irregular" }, { "box", "irregular", "3D" })
local PLANE_GRIDS = v.size({ "irregular" }, { "box", "irregular" })
local MACHS = v.size({ 0.001, 0.7, 20 }, { 0.001, 0.1, 0.3, 0.7, 0.95, 1.1, 3, 20 })

local STREAM = [[
local mach, n = param("mach"), param("n")
local p_ref, heating = 1 / (1.4 * mach * mach), 1 + 0.2 * mach * mach
local given = {
  inflow = { "inflow", velocity = { 1, 0 } },
  reservoir = { "reservoir", p = p_ref * (heating ^ 3.5 - 1), rho = heating ^ 2.5 },
}
local inlet, outlet = param("ends"):match("(%a+)-(%a+)")
return {
  mesh = rectangle(1, 1, n, n), material = { eos = air, p_ref = p_ref },
  initial = function(x, y, z)
    return { rho = 1, p = 0, velocity = { 1 + 1e-6 * sin(97 * x) * sin(61 * y + 43 * z), 0 } }
  end,
  exact = { rho = 1, p = 0, velocity = { 1, 0 } },
  boundary = { xmin = given[inlet] or inlet, xmax = outlet, default = "slip" },
  time = { stop = 25 },
}]]

v.item("A ripple of 1e-6 on a uniform stream, after 25 crossings", function()
  for _, ends in ipairs {
    "pressure-pressure", "inflow-pressure", "dirichlet-dirichlet", "reservoir-outflow",
    "farfield-farfield", "outflow-outflow",
  } do
    local worst = 0
    for _, grid in ipairs(GRIDS) do
      local n = grid == "3D" and 6 or v.size(6, 20)
      for _, mach in ipairs(MACHS) do
        local params = { ends = ends, mach = mach, grid = grid, n = n }
        worst = math.max(worst, scene.run(STREAM, params):summary().errors.momentum.linf)
      end
    end
    v.at_most(ends .. ": largest error of the momentum", worst, 1e-6)
  end
  local duct = scene.run(STREAM, { ends = "pressure-pressure", mach = 0.95, grid = "3D", n = 6 })
  v.at_most("between pressures in 3D, at Mach 0.95", duct:summary().errors.momentum.linf, 1e-6)
end)

v.item("Still water in an open tank", function()
  for _, grid in ipairs(GRIDS) do
    local summary = scene.run([[
local function still(_, y) return { rho = 1000, p = 9810 * (1 - y) } end
return {
  mesh = rectangle(2, 1, 16, 8), material = { eos = water, p_ref = 1e5, rho0 = 1000 },
  gravity = { 0, -9.81 }, initial = still, exact = still,
  boundary = { ymax = "pressure", default = "slip" }, time = { stop = 100 },
}]], { grid = grid }):summary()
    v.at_most(grid .. ": largest speed, in m/s", summary.errors.momentum.linf / 1000, 1e-8)
  end
end)

v.item("Poiseuille flow between two pressures", function()
  for _, grid in ipairs(PLANE_GRIDS) do
    for _, reynolds in ipairs(v.size({ 20 }, { 20, 100 })) do
      local n, slack = v.mesh(8, 16, 2)
      local run = scene.run([[
local n, mu = param("n"), 1 / param("reynolds")
local function steady(x, y)
  return { rho = 1, p = 8 * mu * (2 - x), velocity = { 4 * y * (1 - y), 0 } }
end
return {
  mesh = rectangle(2, 1, 2 * n, n), material = { eos = air, p_ref = 1e5, mu = mu, cs = 5 },
  initial = { rho = 1, p = 0 }, exact = steady,
  boundary = { xmin = { "pressure", p = 16 * mu }, xmax = "pressure", default = "wall" },
  time = { stop = 0.75 / mu },
  output = { lines = { middle = { from = { 1, 0 }, to = { 1, 1 } } } },
}]], { grid = grid, n = n, reynolds = reynolds })
      local cut, title = run:csv("middle"), ("%s, Re %d"):format(grid, reynolds)
      local exact = measure.map(cut.y, function(y) return 4 * y * (1 - y) end)
      v.within(title .. ": largest error of u", run:summary().errors.momentum.linf, 0.01 * slack)
      v.within(title .. ": rho", scene.spread(run:summary(), "rho", 1), 0.001 * slack)
      v.plot(title .. ": u", { { cut.y, cut.u }, { cut.y, exact, "reference" } })
    end
  end
end)

v.item("A vortex leaves by an outlet", function()
  for _, outlet in ipairs { "pressure", "farfield" } do
    local summary = scene.run([[
local function vortex(x, y)
  local dx, dy = (x - 1.4) / 0.12, (y - 0.5) / 0.12
  local bell = exp((1 - dx * dx - dy * dy) / 2)
  return { rho = 1, p = -bell * bell / 2, velocity = { 0.3 - bell * dy, bell * dx } }
end
local stream, n = { rho = 1, p = 0, velocity = { 0.3, 0 } }, param("n")
return {
  mesh = rectangle(2, 1, 2 * n, n), material = { eos = air, p_ref = 1e4 },
  initial = vortex, exact = stream, time = { stop = 6 },
  boundary = {
    xmin = { "inflow", velocity = stream.velocity }, default = "slip",
    xmax = param("outlet") == "pressure" and "pressure" or { "farfield", state = stream },
  },
}]], { grid = "irregular", n = v.size(16, 32), outlet = outlet }):summary()
    v.within(outlet .. ": what is left of its speed", summary.errors.momentum.linf, 0.02)
    v.within(outlet .. ": rho", scene.spread(summary, "rho", 1), 0.001)
  end
end)

v.item("A channel that starts at once, at Mach 0.004", function()
  for _, grid in ipairs(GRIDS) do
    local summary = scene.run([[
return {
  mesh = rectangle(2, 1, 24, 12), material = { eos = air, p_ref = 1e5, cs = 6, mu = 0.0025 },
  initial = { rho = 1, p = 0 }, time = { stop = 2 },
  boundary = {
    xmin = { "inflow", velocity = function(_, y) return { 6 * y * (1 - y), 0 } end },
    xmax = "pressure", ymin = "wall", ymax = "wall",
    default = param("grid") == "3D" and "slip" or nil,
  },
}]], { grid = grid }):summary()
    v.within(grid .. ": rho, corners included", scene.spread(summary, "rho", 1), 0.001)
  end
end)

v.item("A blast in an open box dies away", function()
  for _, sides in ipairs { "outflow", "farfield", "pressure" } do
    local summary = scene.run([[
return {
  mesh = rectangle(2, 2, param("n"), param("n")), material = { eos = air },
  initial = function(x, y)
    return (x - 1) ^ 2 + (y - 1) ^ 2 < 0.16 and { rho = 5.17, p = 10 } or { rho = 1, p = 1 }
  end,
  boundary = { default = param("sides") == "pressure" and { "pressure", p = 1 } or param("sides") },
  time = { stop = 10 },
}]], { grid = "irregular", n = v.size(16, 40), sides = sides }):summary()
    -- A fixed pressure reflects sound, so that box rings on.
    v.within(sides .. ": p", scene.spread(summary, "p", 1), sides == "pressure" and 0.25 or 0.03)
  end
end)

v.item("A tube discharges a reservoir", function()
  -- Isentropic flow at the back pressure, or at the critical one.
  for _, back in ipairs { 0.8, 0.1 } do
    local p = math.max(back, (2 / 2.4) ^ 3.5)
    local flow = p ^ (1 / 1.4) * math.sqrt(7 * (1 - p ^ (0.4 / 1.4)))
    local cut = scene.run([[
local back = param("back")
return {
  mesh = rectangle(1, 0.1, 20, 2), material = { eos = { "ideal", gamma = 1.4, cv = 2.5 } },
  initial = { rho = back, p = back }, time = { stop = 40 },
  boundary = {
    xmin = { "reservoir", p = 1, T = 1 }, xmax = { "pressure", p = back }, default = "slip",
  },
  output = { lines = { cut = { from = { 0, 0.04 }, to = { 1, 0.04 } } } },
}]], { grid = "irregular", back = back }):csv("cut")
    local middle = #cut // 2
    local found = cut.rho[middle] * cut.u[middle]
    v.within(("to p = %g: mass flow"):format(back), found / flow - 1, 0.001)
  end
end)

v.item("Choked nozzle", function()
  local n, slack = v.mesh(20, 80, 1)
  local run = v.run_healthy("nozzle", { n = n })
  local across, axis, flow = run:csv("across"), run:csv("axis"), 0
  for i = 2, #across do
    local sum = across.rho[i] * across.u[i] + across.rho[i - 1] * across.u[i - 1]
    flow = flow + sum / 2 * (across.y[i] - across.y[i - 1])
  end
  v.within("mass flow", flow / (0.6847 * 0.05) - 1, 0.01 * slack)
  local shock = measure.last_crossing(axis.x, axis.p, 0.35)
  v.within("place of the shock", shock / 2.1 - 1, 0.02 * slack)
  v.plot("Nozzle: p", { { axis.x, axis.p } })
end)

local function lift_and_drag(params)
  params.steady = 1e-3
  local run, angle = v.run_healthy("airfoil", params), math.rad(1.25)
  local forces, surface, suction = run:csv("forces"), run:csv("airfoil.surface"), {}
  for i, p in ipairs(surface.p) do suction[i] = -2 * p end
  v.plot("NACA 0012: -Cp", { { surface.x, suction } })
  local x, y = scene.last(forces["airfoil.fx"]), scene.last(forces["airfoil.fy"])
  v.plot("NACA 0012: vertical force", { { forces.t, forces["airfoil.fy"] } })
  local cos, sin = math.cos(angle), math.sin(angle)
  return 2 * (y * cos - x * sin), 2 * (x * cos + y * sin)
end

if v.full then
  v.item("NACA 0012 at Mach 0.8", function()
    v.within("lift, against SU2's at the same radius", lift_and_drag {} / 0.328 - 1, 0.1)
    t.optional(function()
      local lift, drag = lift_and_drag { mesh = t.shared("published/mesh_NACA0012_inv.su2") }
      v.within("on SU2's mesh: lift", lift / 0.328 - 1, 0.03)
      v.within("on SU2's mesh: drag", drag / 0.0215 - 1, 0.1)
    end)
  end)
end

v.finish()
