-- With no setting, the step resolves what drives the flow, and no more.
local measure = require "measure"
local scene = require "scene"
local v = require "validation"
local riemann = require "lib.riemann"

local GRIDS = v.size({ "irregular" }, { "box", "irregular", "3D" })

-- Water in a pipe of unit length obeys rho du/dt = p(t).
local PIPE = [[
local function drive(t) return %s end
return {
  mesh = rectangle(1, 0.25, 12, 3), material = { eos = water, p_ref = 1e5, rho0 = 1000 },
  initial = { rho = 1000, p = 0, velocity = { 0.001, 0 } }, time = { stop = 4.5 },
  %s,
  output = { probes = { m = { 0.5, 0.125, param("grid") == "3D" and 0.1 or nil } } },
}]]
local BY_PRESSURE = [[boundary = {
  xmin = { "pressure", p = function(_, _, _, t) return drive(t) end },
  xmax = "pressure", default = "slip",
}]]
local BY_FORCE = [[boundary = { xmin = "pressure", xmax = "pressure", default = "slip" },
sources = { { "force", value = function(_, _, _, t) return { drive(t), 0 } end } }]]

v.item("A pipe under a swinging drive", function()
  for _, grid in ipairs(GRIDS) do
    for _, drive in ipairs { { "pressure", BY_PRESSURE }, { "force", BY_FORCE } } do
      local text = PIPE:format("1000 * sin(2 * pi * t)", drive[2])
      local probes = scene.run(text, { grid = grid }):csv("probes")
      local exact = measure.map(probes.t, function(time)
        return 0.001 + (1 - math.cos(2 * math.pi * time)) / (2 * math.pi)
      end)
      local error = measure.max_gap(probes["m.u"], exact) * math.pi
      v.within(("%s, by %s: largest error of u"):format(grid, drive[1]), error, 0.02)
    end
  end
end)

v.item("A drive that is late and brief", function()
  for _, pulse in ipairs {
    { "a bell", "1000 * exp(-((t - 3.3) / 0.02) ^ 2)", 0.02 * math.sqrt(math.pi) },
    { "a square", "t > 3.3 and t < 3.35 and 1000 or 0", 0.05 },
  } do
    local probes = scene.run(PIPE:format(pulse[2], BY_PRESSURE), { grid = "box" }):csv("probes")
    v.within(pulse[1] .. ": impulse", (scene.last(probes["m.u"]) - 0.001) / pulse[3] - 1, 0.02)
    v.at_most(pulse[1] .. ": steps", #probes, 1000)
  end
end)

v.item("Gas vents to a pressure 0.1% lower", function()
  for _, grid in ipairs(GRIDS) do
    local steps = {}
    for i, p in ipairs { 1, 2 ^ 18 } do
      local summary = scene.run([[
local p = param("p")
return {
  mesh = rectangle(1, 0.3, 20, 6), material = { eos = air }, initial = { rho = 1, p = p },
  boundary = { xmax = { "pressure", p = 0.999 * p }, default = "slip" },
  time = { stop = 0.5 / math.sqrt(p) },
}]], { grid = grid, p = p }):summary()
      local lost = 1 - summary.totals.mass.final / summary.totals.mass.initial
      local exact = 0.001 * 0.5 / math.sqrt(1.4)
      v.within(("%s, p = %g: mass lost"):format(grid, p), lost / exact - 1, 0.02)
      steps[i] = summary.steps
    end
    v.holds(grid .. ": the same steps in other units", steps[1] == steps[2])
  end
end)

v.item("Weak shocks", function()
  for _, ratio in ipairs(v.size({ 1.001 }, { 1.000001, 1.001, 1.1 })) do
    local n, slack = v.mesh(200, 400, 1)
    local run = scene.run([[
local n, ratio = param("n"), param("ratio")
return {
  mesh = rectangle(1, 2 / n, n, 2), material = { eos = air }, boundary = { default = "slip" },
  initial = function(x) return x < 0.5 and { rho = ratio, p = ratio } or { rho = 1, p = 1 } end,
  time = { stop = 0.25 },
  output = { lines = { cut = { from = { 0, 0.5 / n }, to = { 1, 0.5 / n }, points = 801 } } },
}]], { n = n, ratio = ratio })
    local tube = riemann.solve({ rho = ratio, p = ratio }, { rho = 1, p = 1 }, { gamma = 1.4 })
    local cut, title = run:csv("cut"), ("ratio %.7g"):format(ratio)
    local exact = measure.map(cut.x, function(x) return tube(x - 0.5, 0, 0, 0.25).rho end)
    local beyond = scene.spread(run:summary(), "rho", (1 + ratio) / 2) / (ratio - 1) - 0.5
    local error = measure.mean_gap(cut.rho, exact) / (ratio - 1)
    v.within(title .. ": mean error of rho", error, 0.02 * slack)
    v.within(title .. ": rho beyond its bounds", beyond, 0.02)
    v.plot(title .. ": rho", { { cut.x, cut.rho }, { cut.x, exact, "reference" } })
  end
end)

v.item("Water hammer", function()
  local probes = scene.run([[
return {
  mesh = rectangle(100, 2, 100, 2), material = { eos = water, p_ref = 1e5, rho0 = 1000 },
  initial = { rho = 1000, p = 0, velocity = { 1, 0 } }, time = { stop = 0.08 },
  boundary = { xmin = "pressure", default = "slip" }, output = { probes = { valve = { 100, 1 } } },
}]]):csv("probes")
  v.within("Joukowsky's pressure", scene.last(probes["valve.p"]) / 1.5e6 - 1, 0.02)
end)

local VORTEX = [[
local function vortex(x, y)
  return {
    rho = 1, p = (cos(2 * pi * x) + cos(2 * pi * y)) / 4,
    velocity = { sin(pi * x) * cos(pi * y), -cos(pi * x) * sin(pi * y) },
  }
end
return {
  mesh = rectangle(1, 1, 24, 24), material = { eos = air, p_ref = param("p_ref", 1e9) },
  initial = vortex, exact = vortex, boundary = { default = "slip" }, time = { stop = 1 },
  output = { every = param("every") },
}]]

v.item("Slow flow keeps its long steps", function()
  local steps = {}
  for i, mach in ipairs { 0.1, 1e-2, 1e-4, 1e-8 } do
    steps[i] = scene.run(VORTEX, { p_ref = 1 / (1.4 * mach * mach) }):summary().steps
  end
  v.at_most("a vortex, Mach 0.1 to 1e-8: most steps over fewest",
    measure.max(steps) / measure.min(steps), 1.05)
  steps = {}
  for i, mach in ipairs { 1e-2, 1e-4, 1e-8 } do
    steps[i] = scene.run([[
return {
  mesh = rectangle(2, 1, 16, 8), material = { eos = air, p_ref = param("p_ref") },
  initial = { rho = 1, p = 0 }, time = { stop = 2 },
  boundary = { xmin = { "inflow", velocity = { 1, 0 } }, xmax = "pressure", default = "slip" },
}]], { p_ref = 1 / (1.4 * mach * mach) }):summary().steps
  end
  -- Steps that followed the sound would be 100 times as many at Mach 0.01.
  v.at_most("an impulsive start: most steps over fewest",
    measure.max(steps) / measure.min(steps), 2)
end)

v.item("Close output times", function()
  for _, grid in ipairs { "box", "irregular" } do
    local usual = scene.run(VORTEX, { every = 0.25, grid = grid }):summary().errors.p.l2
    for _, every in ipairs { 0.333, 0.3333 } do
      local error = scene.run(VORTEX, { every = every, grid = grid }):summary().errors.p.l2
      v.at_most(("%s, a last step of %.0e: error of p over the usual"):format(grid, 1 - 3 * every),
        error / usual, 1.2)
    end
  end
end)

v.finish()
