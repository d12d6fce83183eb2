-- Free surfaces of liquids and solids.
local measure = require "measure"
local t = require "harness"
local v = require "validation"
local theory = require "lib.theory"

local function check_standing_wave(dim, sizes, period_limit, loss_limit)
  local n, slack = v.mesh(sizes[1], sizes[2], 2)
  local tracers = v.run("standing_wave", { dim = dim, n = n }):csv("tracers")
  local height = tracers[dim == 2 and "corner.y" or "corner.z"]
  local omega = theory.wave_frequency(9.81, math.pi * math.sqrt(dim - 1), 0.5)
  local period, loss = measure.oscillation(tracers.t, height, 1 / omega)
  v.within(("n = %d: period"):format(n), period * omega / (2 * math.pi) - 1, period_limit * slack)
  v.within("amplitude lost in a period", loss, loss_limit * slack)
  local exact = measure.map(tracers.t, function(time) return 1e-3 * math.sin(omega * time) end)
  v.plot(("Standing wave in %dD: elevation against t"):format(dim),
    { { tracers.t, height }, { tracers.t, exact, "reference" } })
end

v.item("Standing wave in 2D", function() check_standing_wave(2, { 16, 32 }, 0.005, 0.02) end)
v.item("Standing wave in 3D", function() check_standing_wave(3, { 8, 16 }, 0.02, 0.05) end)

-- Runs the tank, checks what it must keep, and returns the gauge's record.
local function slosh(params)
  local run = v.run("sloshing", params)
  local history, tracers, rho = run:csv("history"), run:csv("tracers"), run:summary().range.rho
  v.at_most("drift of mass", measure.drift(history.mass), 1e-12)
  v.at_most("drift of volume", measure.drift(history.volume), 1e-5)
  local rho0 = params.water and 1000 or 1
  v.within("density from uniform, at the end", measure.max_gap({ rho.min, rho.max }, rho0) / rho0,
    0.02)
  return tracers.t, measure.map(tracers["gauge.y"], function(y) return y - 0.6 end)
end

local function check_against_experiment(title, params)
  local time, elevation = slosh(params)
  v.plot(title .. ": elevation against t", { { time, elevation } })
  local record = t.csv(t.shared("published/faltinsen2000_sloshing.csv"))
  local times = measure.window(record.t_s, record.t_s, 0, params.stop)
  local measured = measure.window(record.t_s, record.elevation_m, 0, params.stop)
  v.at_most("RMS difference from Faltinsen's record, m",
    measure.rms_gap(measure.interpolate(time, elevation, times), measured), 0.025)
end

v.item("Sloshing tank", function()
  check_against_experiment("Sloshing", { n = v.size(24, 65), stop = 9 })
end)

v.item("Sloshing tank with water", function()
  check_against_experiment("Water", { n = v.size(24, 65), stop = v.size(3, 9), water = true })
end)

v.item("Sloshing tank at a hundredth of the amplitude", function()
  local n, slack = v.mesh(32, 65, 2)
  local tank = { width = 1.73, depth = 0.6, g = 9.81, amplitude = 3.2e-4, omega = math.pi / 0.65 }
  local time, elevation = slosh { n = n, amplitude = tank.amplitude }
  local linear = measure.map(time, function(now)
    return theory.sloshing_elevation(tank, 0.05, now)
  end)
  v.within("RMS difference from modal theory, of its peak",
    measure.rms_gap(elevation, linear) / measure.max_gap(linear, 0), 0.05 * slack)
  v.plot("Small sloshing: elevation against t",
    { { time, elevation }, { time, linear, "reference" } })
end)

v.item("Ringing plate", function()
  for _, mode in ipairs {
    { "compression", "inside.u", math.sqrt(5300 ^ 2 + 4 / 3 * 3100 ^ 2) },
    { "shear", "inside.v", 3100 },
  } do
    local probes = v.run("plate", { shear = mode[1] == "shear" }):csv("probes")
    local period = measure.oscillation(probes.t, probes[mode[2]], 0)
    v.within(mode[1] .. " mode: frequency", 2 * 0.01 / mode[3] / period - 1, 0.02)
  end
end)

v.finish()
