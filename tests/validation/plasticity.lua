-- Metals that yield, in SI units, with no scheme settings but the choice of the scheme.
local measure = require "measure"
local t = require "harness"
local v = require "validation"

local SCHEMES = { "implicit", "explicit" }

local function last(values) return values[#values] end

local function energy_drift(run) return measure.drift(run:csv("history").energy) end

-- A tensile test: an eighth of a steel cube of 2 mm, whose face xmax follows `strain(t)`, which is
-- logarithmic. `changes` defines that function, `rate(t)`, the rheology and the time.
local TENSILE = [[
local n, h, E, rho = param("waves", "auto") == "explicit" and 2 or 1, 1e-3, 200e9, 7850
local case = {
  mesh = { box = { lower = { 0, 0, 0 }, upper = { h, h, h }, cells = { n, n, n } } },
  material = { rho0 = rho, E = E, nu = 0.3 }, initial = { rho = rho, p = 0 },
  motion = "lagrangian", scheme = { waves = param("waves", "auto") },
  output = { fields = {}, report = false, sampled = { "stress", "plastic_strain" },
    forces = { "xmax" }, probes = { inside = { 0.4 * h, 0.4 * h, 0.4 * h } },
    tracers = { corner = { h, h, h } } },
}
local rate
%s
case.boundary = case.boundary or {
  default = "slip", ymax = "free_surface", zmax = "free_surface",
  xmax = { "slip", mesh_velocity = function(x, _, _, t) return { x * rate(t), 0, 0 } end } }
return case
]]

local function tensile(changes, params)
  local run = t.run(TENSILE:format(changes), params):expect(0)
  t.equal(table.concat(run:summary().warnings, "\n"), "", "warnings")
  local track = run:csv("tracers")
  local strain = measure.map(track["corner.x"], function(x) return math.log(x / 1e-3) end)
  return run:csv("probes"), strain, run
end

v.item("Elastic-plastic piston", function()
  local n, coarseness = v.mesh(200, 1200, 1)
  for _, waves in ipairs(SCHEMES) do
    local cut = v.run_healthy("copper_piston", { n = n, waves = waves }):csv("cut")
    local function check(label, value, exact)
      v.within(waves .. ": " .. label, value / exact - 1, 0.01 * coarseness)
    end
    local function between(name, a, b) return measure.mean_between(cut.x, cut[name], a, b) end
    check("precursor's speed", measure.last_crossing(cut.x, cut.u, 4.72 / 2) / 150e-6, 4722)
    check("shock's speed", measure.last_crossing(cut.x, cut.u, 24.72 / 2) / 150e-6, 3977)
    check("u behind the precursor", between("u", 0.645, 0.665), 4.72)
    check("sxx behind the precursor", between("sxx", 0.645, 0.665), -199.03e6)
    check("compression behind the shock", between("rho", 0.1, 0.5) - 8930, 43.5)
    check("sxx behind the shock", between("sxx", 0.1, 0.5), -741.59e6)
    local x = { 0, 0.5966, 0.5966, 0.7083, 0.7083, 1 }
    local sxx = { -741.59e6, -741.59e6, -199.03e6, -199.03e6, 0, 0 }
    v.plot("Piston, " .. waves, { { cut.x, cut.sxx, "panta" }, { x, sxx, "reference" } })
  end
end)

v.item("Pulled, unloaded and compressed", function()
  local E, yield, hardening, peak = 200e9, 250e6, 2e9, 0.01
  -- The strain goes to `peak`, and back to its opposite.
  local set = (peak - yield / E) / (1 + hardening / E)
  local top = yield + hardening * set
  local function exact(strain, is_back)
    if not is_back then
      return math.min(E * strain, yield + hardening * (strain - yield / E) / (1 + hardening / E))
    end
    local beyond = peak - 2 * top / E - strain
    return math.max(top - E * (peak - strain), -top - hardening * beyond / (1 + hardening / E))
  end
  for _, waves in ipairs(v.size({ "implicit" }, SCHEMES)) do
    local span = waves == "explicit" and 3e-5 or 100
    local probes, strain, run = tensile([[
      local span = param("span", 1.0)
      case.material.rheology = { "von_mises", yield = 250e6, hardening = 2e9 }
      function rate(t) return 0.01 * math.pi / 2 / span * (t < span and math.sin(math.pi * t / span)
        or -math.sin(math.pi * (t - span) / (2 * span))) end
      case.time = { stop = 3 * span }
    ]], { waves = waves, span = span + 0.0 })
    local curve = measure.map(strain, function(e, i) return exact(e, probes.t[i] > span) end)
    v.within(waves .. ": stress, over the highest",
      measure.max_gap(probes["inside.sxx"], curve) / top, 0.01)
    local corner = last(run:csv("tracers"))
    v.within(waves .. ": the wall's force, at the end", last(run:csv("forces")["xmax.fx"])
      / (corner["corner.y"] * corner["corner.z"]) / -last(curve) - 1, 0.01)
    v.within(waves .. ": plastic strain, at the end",
      last(probes["inside.plastic_strain"]) / ((-last(curve) - yield) / hardening) - 1, 0.01)
    v.plot("Stress over strain, " .. waves,
      { { strain, probes["inside.sxx"], "panta" }, { strain, curve, "reference" } })
  end
  for _, steady in ipairs { false, true } do
    local _, strain = tensile([[
      case.material.rheology = { "von_mises", yield = 250e6, hardening = 2e9 }
      case.boundary = { default = "slip", ymax = "free_surface", zmax = "free_surface",
        xmax = { "free_surface",
          p = function(_, _, _, t) return -300e6 * math.max(0, 1 - math.abs(t - 1)) end } }
      case.time = param("steady", false) and { stop = 2, steady = 1e-6 } or { stop = 1000 }
    ]], { steady = steady })
    v.within((steady and "static" or "in time") .. ": the set that a load leaves",
      last(strain) / (50e6 / hardening) - 1, 0.01)
  end
end)

v.item("Johnson and Cook's flow stress", function()
  local rates = { implicit = { 1e-2, 1e1, 1e4 }, explicit = { 2e3, 5e3, 1e4 } }
  for _, waves in ipairs(v.size({ "implicit" }, SCHEMES)) do
    local worst, heating = 0, 0
    for _, rate in ipairs(rates[waves]) do
      for _, T0 in ipairs { 293.0, 800.0 } do
        local probes = tensile([[
          local speed, T0 = param("rate", 1.0), param("T0", 1.0)
          case.material.eos = { "liquid", rho0 = rho, T0 = T0, c0 = math.sqrt(E / 1.2 / rho),
            beta = 3.6e-5, cp = 477 }
          case.material.rheology = { "johnson_cook", A = 792e6, B = 510e6, n = 0.26, C = 0.014,
            m = 1.03, T_room = 293, T_melt = 1793 }
          function rate(t)
            return speed * math.sin(math.pi / 2 * math.min(1, t * speed / 0.03)) ^ 2
          end
          case.time = { stop = 0.215 / speed }
        ]], { waves = waves, rate = rate, T0 = T0 })
        -- The adiabatic curve. Tension cools by T beta / 3 times its stress, over rho cp.
        local strain, heat, stress, T = last(probes["inside.plastic_strain"]), 0, 0, T0
        for i = 1, 1000 do
          local softening = math.max(0, (T - 293) / 1500) ^ 1.03
          stress = (792e6 + 510e6 * (strain * i / 1000) ^ 0.26)
            * (1 + 0.014 * math.log(math.max(rate, 1))) * (1 - softening)
          heat = heat + stress * strain / 1000
          T = T0 + (heat - T0 * 1.2e-5 * stress) / (7850 * 477)
        end
        local row = last(probes)
        local flow = row["inside.sxx"] - (row["inside.syy"] + row["inside.szz"]) / 2
        worst = math.max(worst, math.abs(flow / stress - 1))
        heating = math.max(heating, math.abs((last(probes["inside.T"]) - T0) / (T - T0) - 1))
      end
    end
    v.within(waves .. ": three rates, two temperatures", worst, 0.01)
    -- The explicit scheme's pressure is off beside a free surface, and T with it.
    if waves == "implicit" then v.within("the rise of the temperature", heating, 0.02) end
  end
end)

v.item("Limit pressure of a thick pipe", function()
  local limit, n = 2 / math.sqrt(3) * 250e6 * math.log(2), v.size(3, 8)
  local pipe = ([[
package.path = %q .. package.path
local case = dofile(%q)
case.material.rheology, case.output.fields = { "von_mises", yield = 250e6 }, {}
local P, rise = param("P", 1.0), param("rise", 0.0)
case.boundary.inside.p = rise == 0 and P
  or function(_, _, _, t) return P * math.sin(math.pi / 2 * math.min(t / rise, 1)) ^ 2 end
case.time.stop, case.output.report = param("stop", 1.0), false
return case
]]):format(t.source .. "/scripts/cases/?.lua;", t.case("pipe"))
  local static = t.run(pipe, { n = n, P = 1.25 * limit }):expect(3, "no static state is found")
  v.within("static: the highest pressure that it bears",
    1.25 * static.stderr:match("beyond ([%d.]+)%%") / 100 - 1, 0.02)
  local function widening(share, stop)
    local run = t.run(pipe, { n = n, P = share * limit, rise = 0.1, stop = stop }):expect(0)
    return last(run:csv("tracers")["bore.x"]) - 1
  end
  v.at_most("in time, at 98%: widening of the bore", widening(0.98, v.size(0.12, 0.5)), 0.01)
  v.at_least("at 102%, 20 ms after its rise", widening(1.02, 0.12), 0.05)
end)

v.item("Collapsing shell", function()
  for _, waves in ipairs(SCHEMES) do
    local run = v.run_healthy("shell", { n = v.size(6, 16), waves = waves })
    local track = run:csv("tracers")
    v.within(waves .. ": radius at which it stops", measure.min(track["bore.x"]) / 0.05 - 1, 0.02)
    v.within(waves .. ": the same on the diagonal",
      measure.min(track["diagonal.x"]) * math.sqrt(2) / 0.05 - 1, 0.02)
    if waves == "implicit" then v.at_most("drift of the energy", energy_drift(run), 1e-10) end
    v.plot("Bore of the shell, " .. waves, { { track.t, track["bore.x"], "panta" } })
  end
end)

v.item("Taylor's bar", function()
  local run = v.run_healthy("taylor_bar", { n = v.size(8, 21) })
  v.at_most("drift of the energy", energy_drift(run), 1e-10)
  if not v.full then return end
  local function beyond(value, low, high) return math.max(0, value / high - 1, 1 - value / low) end
  local track = run:csv("tracers")
  local length, foot = 1e3 * last(track["top.z"]), 1e3 * last(track["foot.x"])
  v.within(("length of %.2f mm, beyond the range"):format(length), beyond(length, 21.4, 21.7), 0.01)
  v.within(("foot of %.2f mm, beyond the range"):format(foot), beyond(foot, 7.0, 7.3), 0.03)
  v.plot("Radius of the foot", { { track.t, track["foot.x"], "panta" } })
end)

v.finish()
