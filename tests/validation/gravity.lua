-- Stratified fluids: balance, energy and entropy in gravity.
local measure = require "measure"
local v = require "validation"

local G, R, CP = 9.81, 287, 1004.5

-- A box of square cells, and lines named row1, row2, ... through the nodes of its upright faces,
-- where nothing is interpolated.
local ROWS = [[
local h, columns, rows = %.17g, %d, %d
local upper = { h * columns, h * rows }
case.mesh = { box = { lower = { 0, 0 }, upper = upper, cells = { columns, rows } } }
for j = 1, rows do
  local y = h * (j - 0.5)
  case.output.lines["row" .. j] = { from = { 0, y }, to = { h * columns, y }, points = columns + 1 }
end
]]

-- The departure of the potential temperature from 300 K.
local function warming(at) return at.T * (1e5 / (1e5 + at.p)) ^ (R / CP) - 300 end

local function map_warming(run, count)
  local rows = {}
  for j = 1, count do rows[j] = measure.map(run:csv("row" .. j), warming) end
  return rows, measure.min(measure.map(rows, measure.min)),
    measure.max(measure.map(rows, measure.max))
end

-- No less than the largest speed, in a case whose exact state is at rest.
local function wind(run)
  local summary = run:summary()
  return summary.errors.momentum.linf / summary.range.rho.min
end

local function energy_drift(run)
  local totals = run:summary().totals
  local energy, potential = totals.energy, totals.potential_energy
  return math.abs(energy.final - energy.initial + (potential.final - potential.initial))
    / (energy.initial + potential.initial)
end

local WOBBLE = [[
case.motion = { "prescribed", velocity = function(x, y, _, t)
  local speed = 10 * math.sin(math.pi * x / 1e4) * math.sin(math.pi * y / 1e4) * math.cos(t / 30)
  return { speed, speed }
end }
]]

v.item("Total plus potential energy in a closed box", function()
  for _, case in ipairs {
    { "air", { n = 12 } },
    { "air in 3D", { n = 4, dim = 3 } },
    { "over a background", { n = 12, background = true } },
    { "viscous", { n = 8 }, "case.material.mu, case.material.cs = 100, 50" },
    { "on a moving mesh", { n = 12 }, WOBBLE },
  } do
    case[2].bubble, case[2].stop = 20, 300
    v.at_most(case[1] .. ": drift", energy_drift(v.run("atmosphere", case[2], case[3])), 1e-12)
  end
  -- The surface moves by a predicted flux, and makes up the difference later. The enthalpy of that
  -- volume swings about zero, by up to 3e-11 of the total.
  v.at_most("water under a free surface: drift", energy_drift(v.run("standing_wave", { n = 8 }, [[
case.material = { eos = { "stiffened", gamma = 4.4, p_inf = 6e5, cv = 590 } }]])), 1e-10)
end)

v.item("Isothermal atmosphere at rest, without a background", function()
  local n, hours = v.size(12, 20), v.size(1, 10)
  local coarse = wind(v.run_healthy("atmosphere", { n = n, stop = 3600 * hours }))
  local fine = wind(v.run_healthy("atmosphere", { n = 2 * n, stop = 3600 * hours }))
  v.at_most(("n = %d: wind after %d h, m/s"):format(n, hours), coarse, 1)
  v.below(("n = %d"):format(2 * n), fine, coarse)
end)

local LAYERS = [[
local lower, upper = %g, %g
local function rest(_, y)
  local rho = y < 0.5 and lower or upper
  return { rho = rho, p = rho * 9.81 * (0.5 - y) }
end
case.material.p_ref, case.material.eos = 1e7, %s
case.background, case.initial, case.exact = rest, rest, rest
]]

local NOISE = [[
local rest = case.background
case.initial = function(x, y, z)
  local state = rest(x, y, z)
  state.rho = state.rho * (1 + 1e-12 * math.sin(12345 * x + 54321 * y))
  return state
end
]]

v.item("Stratifications at rest, with a background", function()
  local n, stop = v.size(10, 20), v.size(3600, 36000)
  local function check(label, params, changes)
    params.background, params.n, params.stop = true, params.n or n, params.stop or stop
    v.at_most(label .. ": wind, m/s", wind(v.run_healthy("atmosphere", params, changes)), 1e-8)
  end
  check("isothermal", {})
  check("isothermal, with noise of 1e-12", {}, NOISE)
  check("isothermal, viscous", { n = n // 2 }, "case.material.mu, case.material.cs = 100, 20")
  check("neutral", { neutral = true })
  check("isothermal in 3D", { dim = 3, n = 4 })
  local gas = '{ "ideal", gamma = 1.4 }'
  local rock = '{ "mie_gruneisen", c0 = 1500, s = 1.5, gamma0 = 1, rho0 = 1000, cv = 1000 }'
  check("two layers, 1000 to 1", { size = 1, stop = 5 }, LAYERS:format(1000, 1, gas))
  check("two layers, nonlinear material", { size = 1, stop = 5 }, LAYERS:format(1001, 1000, rock))
end)

-- The lowest mode of a box, in a liquid whose density falls as exp(-y / H).
v.item("Internal gravity wave", function()
  local n, slack = v.mesh(12, 24, 2)
  local H, k = 2, math.pi
  local omega = math.sqrt(G / H * k ^ 2 / (2 * k ^ 2 + 1 / (2 * H) ^ 2))
  local probes = v.run_healthy("atmosphere", { n = n, size = 1, stop = 20 }, ([[
local H, k = %g, math.pi
local function rest(_, y) return { rho = math.exp(-y / H), p = 9.81 * H * math.exp(-y / H) } end
case.material.p_ref, case.background, case.exact = 1e8, rest, nil
case.initial = function(x, y)
  local lift = 1e-4 * math.cos(k * x) * math.sin(k * y) * math.exp(y / (2 * H))
  return { rho = rest(x, y - lift).rho, p = rest(x, y).p }
end
case.output.probes = { side = { 0.2, 0.5 } }]]):format(H)):csv("probes")
  local period, loss = measure.oscillation(probes.t, probes["side.v"], 1 / omega)
  v.within(("n = %d: period"):format(n), period * omega / (2 * math.pi) - 1, 0.005 * slack)
  v.within("amplitude lost in a period", loss, 0.01 * slack)
end)

v.item("A thermal of 0.5 K keeps its bounds", function()
  local n = v.size(20, 40)
  for _, background in ipairs { false, true } do
    local rows, least, most = map_warming(v.run_healthy("atmosphere", {
      n = n, size = 1000, neutral = true, bubble = 0.5, background = background, stop = 500,
    }, ROWS:format(1000 / n, n, n)), n)
    v.within((background and "with" or "without") .. " a background: excess over the bounds",
      math.max(0, -least, most - 0.5) / 0.5, 0.05)
    if background then v.plot("Thermal: potential temperature", { rows = rows }) end
  end
end)

-- Straka et al., Int. J. Numer. Methods Fluids 17 (1993), have the front at 15.54 km.
v.item("Straka's density current", function()
  local n, slack = v.mesh(16, 96, 1)
  local run = v.run_healthy("straka", { n = n }, ROWS:format(6400 / n, 4 * n, n))
  local rows, least, most = map_warming(run, n)
  local ground, coldest = run:csv("ground"), -15 / (1 - G * 3000 / (300 * CP))
  v.within(("n = %d: excess over the bounds"):format(n),
    math.max(0, most, coldest - least) / -coldest, 0.05)
  v.within("place of the front",
    measure.last_crossing(ground.x, measure.map(ground, warming), -1) / 15540 - 1, 0.015 * slack)
  v.at_most("drift of total plus potential energy", energy_drift(run), 1e-12)
  v.plot("Straka: potential temperature", { rows = rows })
end)

v.finish()
