-- Solids that bend, spin and hold a load, with no scheme settings.
local measure = require "measure"
local t = require "harness"
local v = require "validation"

local HEAD = [[
package.path = %q .. package.path
local n, dim, nu = param("n", 4), param("dim", 2), param("nu", 0.3)
local z, sin, cos, pi = dim == 3 or nil, math.sin, math.cos, math.pi
local box = { lower = { 0, 0, z and 0 }, upper = { 1, 1, z and 1 }, cells = { n, n, z and n } }
local case = { -- G = 1
  mesh = param("box", false) and { box = box } or { file = z
    and require("lattice").write(param("folder", ".") .. "/lattice.su2", box.upper, box.cells)
    or require("lib.mesh").jittered(box) },
  material = { rho0 = 1, E = 2 * (1 + nu), nu = nu }, initial = { rho = 1, p = 0 },
  motion = "lagrangian", output = { fields = {}, report = false },
}
param("folder", ".")
%s
return case
]]

-- Runs the unit square or cube, irregular unless box=true, as `changes` describe it.
local function block(changes, params)
  local paths = ("%s/scripts/cases/?.lua;%s/tests/cases/?.lua;"):format(t.source, t.source)
  params = params or {}
  params.folder = t.shell("pwd").stdout:sub(1, -2)
  local run = t.run(HEAD:format(paths, changes), params):expect(0)
  t.equal(table.concat(run:summary().warnings, "\n"), "", "warnings")
  t.equal(run:summary().waves, "implicit")
  return run
end

local function last(values) return values[#values] end

local function energy_drift(run) return measure.drift(run:csv("history").energy) end

v.item("Patch test", function()
  for _, dim in ipairs { 2, 3 } do
    local cut = block([[
      case.boundary = { xmin = "slip", ymin = "slip", zmin = z and "slip", zmax = z and "slip",
        xmax = { "free_surface", traction = { 0.02, 0 } }, ymax = { "free_surface", p = 0.01 } }
      case.time, case.output.sampled = { stop = 1, steady = 1e-9 }, { "stress" }
      case.output.lines = { cut = { from = { 0, 0, 0 }, to = { 1, 0.98, z and 1 }, points = 30 } }
    ]], { dim = dim, n = dim == 2 and 8 or 3 }):csv("cut")
    local gap = math.max(measure.max_gap(cut.sxx, 0.02), measure.max_gap(cut.syy, -0.01),
      measure.max_gap(cut.sxy, 0))
    v.at_most(dim .. "D, pulled and pressed: error of the stress", gap / 0.02, 1e-8)
  end
end)

v.item("Lame's pipe", function()
  for _, nu in ipairs { 0.3, 0.5 } do
    local cut = v.run_healthy("pipe", { n = 16, nu = nu }):csv("wall")
    local G, name = 105e9 / (1 + nu), "nu = " .. nu
    local function largest_error(values, exact)
      return measure.max(measure.map(values, function(value, i)
        return math.abs(value / exact(cut.x[i] - cut.dx[i]) - 1)
      end))
    end
    local function widening(r) return 1e7 / (6 * G) * ((1 - 2 * nu) * r + 4 / r) end
    local function hoop(r) return 1e7 / 3 * (1 + 4 / r ^ 2) end
    v.within(name .. ": displacement", largest_error(cut.dx, widening), 0.01)
    v.within(name .. ": hoop stress", largest_error(cut.syy, hoop), 0.03)
    v.plot("Hoop stress, " .. name, { { cut.x, cut.syy, "panta" },
      { cut.x, measure.map(cut.x, hoop), "reference" } })
  end
  local track = v.run_healthy("pipe", { n = v.size(6, 16), rise = 0.01 }):csv("tracers")
  -- The true pipe rings by up to 0.7% after such a rise, so the first value is a mean.
  local times = {}
  for i = 1, 1000 do times[i] = 0.01 + 2e-5 * i end
  local first = measure.mean(measure.interpolate(track.t, track["bore.x"], times))
  v.within("held for ten times its rise: change", (last(track["bore.x"]) - first) / (first - 1),
    0.001)
end)

v.item("Maxwell creep", function()
  for _, tau in ipairs { 0.01, 100 } do
    local track = block([[
      local tau = param("tau", 1.0)
      case.material.tau1, case.time = 6 * tau, { stop = 3e4 }
      case.boundary = { xmin = "slip", ymin = "slip", ymax = "free_surface" }
      case.boundary.xmax = { "free_surface",
        p = function(_, _, _, t) return -1e-5 * tau * sin(pi / 2 * math.min(t / 1e3, 1)) ^ 2 end }
      case.output.tracers = { corner = { 1, 1 } }
    ]], { tau = tau + 0.0 }):csv("tracers")
    local x = measure.interpolate(track.t, track["corner.x"], { 1e4, 3e4 })
    v.within(("relaxation time %g: error of the rate"):format(tau),
      math.log(x[2] / x[1]) / 2e4 / (1e-5 / 4) - 1, 0.02)
  end
end)

v.item("Swinging plate", function()
  local errors, sizes = {}, v.size({ 8, 16 }, { 32, 64 })
  for i, n in ipairs(sizes) do
    local run = block([[
      local w = pi * math.sqrt(2)
      function case.exact(x, y, _, t)
        local u = 1e-6 * w * cos(w * t)
        return { rho = 1, p = 0,
          velocity = { -u * sin(pi * x) * cos(pi * y), u * cos(pi * x) * sin(pi * y) } }
      end
      case.initial, case.boundary, case.motion = case.exact, { default = "slip" }, nil
      case.time, case.output.sampled = { stop = 2.25 * pi / w }, { "stress" }
      case.output.lines = { cut = { from = { 0, 0.1 }, to = { 1, 0.8 } } }
    ]], { n = n, nu = 0.45 })
    local cut = run:csv("cut")
    local stress = measure.map(cut.x, function(x, k)
      return -math.sqrt(2) * 1e-6 * math.pi * math.cos(math.pi * x) * math.cos(math.pi * cut.y[k])
    end)
    errors[i] = { run:summary().errors.momentum.l2, measure.rms_gap(cut.sxx, stress) }
  end
  v.at_least("order of the velocity", measure.order(errors[1][1], errors[2][1]), 1.8)
  v.at_least("order of the stress", measure.order(errors[1][2], errors[2][2]), 0.9)
end)

v.item("Surface in tension", function()
  local run = block([[
    local a = 1 / 1.03
    local p = -(a ^ -2) * (a ^ -2 - (a ^ 2 + a ^ -2 + 1) / 3)
    function case.initial(x, y)
      return { rho = 1, p = p, A = { { a, 0, 0 }, { 0, 1 / a, 0 }, { 0, 0, 1 } },
        velocity = { 0, 1e-8 * (43758.5 * sin(129.9 * x + 782.3 * y) % 1 - 0.5) } }
    end
    case.mesh.periodic, case.boundary = { "x" }, { default = "free_surface" }
    case.time = { stop = param("stop", 1.0) }
    case.output.tracers = { a = { 0, 1 }, b = { 1 / n, 1 } }
  ]], { n = 6, stop = v.size(20.0, 100.0) })
  local track = run:csv("tracers")
  v.at_most("ripple from noise of 1e-8", measure.max_gap(track["a.y"], track["b.y"]), 1e-8)
end)

v.item("Turek and Hron's bar", function()
  for _, irregular in ipairs(v.size({ true }, { false, true })) do
    local mesh = irregular and "irregular" or "box"
    local hanging = v.run_healthy("bar", { steady = true, irregular = irregular }):csv("tracers")
    v.within(mesh .. ", CSM1: deflection", last(hanging["tip.y"]) / -0.06610 - 1, 0.03)
    v.within(mesh .. ", CSM1: shortening", (0.35101 - last(hanging["tip.x"])) / 7.188e-3 - 1, 0.03)
    local run = v.run_healthy("bar", { stop = v.size(1.7, 10.0), irregular = irregular })
    local track = run:csv("tracers")
    local y = measure.map(track["tip.y"], function(height) return height + 0.06361 end)
    local period, loss = measure.oscillation(track.t, y, 0)
    v.within(mesh .. ", CSM3: amplitude", measure.range(y) / 2 / 0.06516 - 1, 0.03)
    v.within(mesh .. ", CSM3: frequency", 1 / period / 1.0995 - 1, 0.015)
    v.within(mesh .. ", CSM3: amplitude lost in a period", loss, 0.01)
    v.plot("Tip of the bar, " .. mesh, { { track.t, track["tip.y"], "panta" } })
  end
end)

v.item("Beryllium plate", function()
  local n, coarseness = v.mesh(4, 8, 2)
  for _, scale in ipairs(v.size({ 0.001 }, { 0.001, 1.0 })) do
    local run = v.run_healthy("beryllium", { n = n, scale = scale, stop = v.size(5.5e-5, 1.1e-4) })
    local track = run:csv("tracers")
    local period, loss = measure.oscillation(track.t, track["middle.y"], 1e-6)
    if scale < 1 then
      v.within("small amplitude: period", period / 25.28e-6 - 1, 0.01 * coarseness)
    else
      v.within("full amplitude: lost in a period", loss, 0.03)
    end
    v.at_most(("scale %g: drift of the energy"):format(scale), energy_drift(run), 1e-12)
  end
end)

v.item("Spinning body", function()
  local run = block([[
    function case.initial(x, y)
      return { rho = 1, p = 0, velocity = { 0.1 * (0.5 - y), 0.1 * (x - 0.5) } }
    end
    case.boundary, case.time = { default = "free_surface" }, { stop = 60 * pi }
    case.output.tracers = { a = { 0, 0 }, b = { 1, 0 } }
  ]], { n = v.size(4, 8) })
  local track, spin = run:csv("tracers"), run:summary().totals.angular_momentum
  local side = measure.map(track.t, function(_, i)
    local row = track[i]
    return math.sqrt((row["a.x"] - row["b.x"]) ^ 2 + (row["a.y"] - row["b.y"]) ^ 2)
  end)
  v.within("three turns: change of angular momentum", spin.final[3] / spin.initial[3] - 1, 0.001)
  v.within("largest change of a side", measure.max_gap(side, 1), 0.002)
  v.at_most("drift of the energy", energy_drift(run), 1e-12)
end)

v.item("Column", function()
  local n, coarseness = v.mesh(4, 8, 2)
  local twist = v.run_healthy("column", { n = n, spin = 1.0, stop = 0.4 }):csv("tracers")
  v.within("Saint-Venant's period", measure.last_crossing(twist.t, twist["top.y"], 0) / 0.358 - 1,
    0.02 * coarseness)
  local bent = v.run_healthy("column", { n = n, spin = 0.0, sway = v.size(1.0, 10.0), stop = 1.9 })
  local track, history = bent:csv("tracers"), bent:csv("history")
  local back = measure.last_crossing(track.t, track["top.x"], 0.5)
  v.at_least("bent: share of its energy with which it springs back",
    measure.interpolate(history.t, history.mechanical_energy, { back })[1]
    / bent:summary().totals.mechanical_energy.initial, 0.95)
  local run = v.run_healthy("column", { n = n, stop = v.size(0.1, 0.4) })
  v.at_most("spun at 100 rad/s: drift of the energy", energy_drift(run), 1e-12)
end)

v.item("Squeezed block", function()
  local run = block([[
    case.boundary = { xmin = "slip", ymin = "slip", xmax = "free_surface", ymax = { "slip",
      mesh_velocity = function(_, _, _, t) return { 0, -4e-4 * sin(pi * t / 1e3) ^ 2 } end } }
    case.time, case.output.forces = { stop = 1e3 }, { "ymax" }
  ]], { n = 8, nu = 0.5 })
  local forces, worst = run:csv("forces"), 0
  for _, row in ipairs(forces) do
    local a = 1 - 2e-4 * (row.t - 1e3 / (2 * math.pi) * math.sin(2 * math.pi * row.t / 1e3))
    local b = 1 / a
    local exact = b * (b ^ 4 - a ^ 4 - (b * b - a * a) * (a * a + b * b + 1) / 3)
    if a < 0.999 then worst = math.max(worst, math.abs(row["ymax.fy"] / exact - 1)) end
  end
  local p = run:summary().range.p
  v.within("nu = 0.5, from 0.1% to 20% strain: force", worst, 0.01)
  v.within("range of the pressure", p.max / p.min - 1, 0.001)
end)

v.finish()
