-- Viscosity and heat conduction, as they arise from the relaxation of A and J.
local measure = require "measure"
local v = require "validation"
local theory = require "lib.theory"

local K, PROBES = 2 * math.pi, 16
local PROBE_ROW = ([[
case.output.probes = {}
for i = 1, %d do case.output.probes["p" .. i] = { i / %d, 0, 0 } end
]]):format(PROBES, PROBES)

-- The rate at which the amplitude of sin(K x) decays, over the last three quarters of the run.
local function decay_rate(case, params, quantity, scheme)
  local probes = v.run(case, params, PROBE_ROW .. scheme):csv("probes")
  local function amplitude(row)
    local sum = 0
    for i = 1, PROBES do
      sum = sum + row[("p%d.%s"):format(i, quantity)] * math.sin(K * i / PROBES)
    end
    return sum
  end
  local first, last = probes[#probes // 4], probes[#probes]
  return math.log(amplitude(first) / amplitude(last)) / (last.t - first.t)
end

local function each_scheme(name, body)
  for _, waves in ipairs { "explicit", "implicit" } do
    v.item(("%s, %s"):format(name, waves),
      function() body(("case.scheme.waves = %q"):format(waves)) end)
  end
end

each_scheme("Viscosity from a decaying shear wave on 64 cells", function(scheme)
  -- Longer steps, at the same damping of the flux.
  local slack = scheme:find("implicit") and 1.5 or 1
  for dim = 2, 3 do
    for _, rho in ipairs((v.full or dim == 2) and { 1, 1000 } or { 1000 }) do
      for _, nu in ipairs { 1e-2, 1e-3, 1e-4 } do
        local params = { dim = dim, rho = rho, nu = nu, stop = v.size(0.1, 0.5) }
        v.within(("%dD, rho = %g, mu/rho = %g: error of mu"):format(dim, rho, nu),
          decay_rate("shear_wave", params, "v", scheme) / (nu * K * K) - 1,
            (nu < 1e-3 and 0.1 or 0.02) * slack)
      end
    end
  end
end)

each_scheme("Conductivity from a decaying temperature wave on 64 cells", function(scheme)
  for _, kappa in ipairs { 1e-2, 3e-3 } do
    v.within(("kappa = %g: error of kappa"):format(kappa),
      decay_rate("heat_wave", { kappa = kappa }, "T", scheme) * 3.5 / (kappa * K * K) - 1, 0.02)
  end
end)

each_scheme("Shear waves in a Maxwell material", function(scheme)
  local curves = {}
  for _, nu in ipairs { 0.1, 0.5, 5 } do
    local probes = v.run("shear_wave", { nu = nu }, scheme):csv("probes")
    local found = measure.map(probes["crest.v"], function(speed) return speed / 0.01 end)
    local exact = measure.map(probes.t, function(time)
      return theory.maxwell_amplitude(nu, 2, K, time)
    end)
    v.within(("mu/rho = %g: largest error, of the first amplitude"):format(nu),
      measure.max_gap(found, exact), 0.02)
    table.insert(curves, { probes.t, found, ("mu/rho = %g"):format(nu) })
    table.insert(curves, { probes.t, exact, "reference" })
  end
  v.plot("Maxwell material: amplitude against t", curves)
end)

v.item("Stokes's first problem", function()
  local curves, n, slack = {}, v.mesh(200, 400, 2)
  for _, mu in ipairs { 1e-2, 1e-3, 1e-4 } do
    local cut = v.run("stokes", { n = n, mu = mu }):csv("centre")
    local width = 2 * math.sqrt(mu * 0.4)
    local exact = measure.map(cut.x, function(x) return 0.1 * theory.erf(x / width) end)
    v.within(("mu = %g: mean error, of the jump"):format(mu), measure.mean_gap(cut.v, exact) / 0.2,
      0.005 * slack)
    table.insert(curves, { cut.x, cut.v, ("mu = %g"):format(mu) })
    table.insert(curves, { cut.x, exact, "reference" })
  end
  v.plot("Stokes's first problem: v", curves)
end)

v.finish()
