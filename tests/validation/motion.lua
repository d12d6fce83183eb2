-- Meshes that follow the flow, or a wall.
local measure = require "measure"
local v = require "validation"
local theory = require "lib.theory"

-- L2 errors on M2 to M5, which have 16 to 128 cells a side: Busto, arXiv 2512.03741.
local PUBLISHED = {
  rho = { 1.25e-2, 2.05e-3, 3.40e-4, 6.03e-5 },
  momentum = { 6.58e-2, 1.54e-2, 3.73e-3, 9.27e-4 },
}

v.item("Isentropic vortex on a Lagrangian mesh, against the published table", function()
  for i = 1, 4 do
    local errors = v.run("isentropic_vortex", { n = 8 << i }):summary().errors
    for _, name in ipairs { "rho", "momentum" } do
      v.at_most(("M%d: L2 error of %s"):format(i + 1, name), errors[name].l2,
        1.25 * PUBLISHED[name][i])
    end
  end
end)

v.item("Isentropic vortex from Mach 1e-2 to 1e-8", function()
  local n = v.size(64, 128)
  for exponent = 2, 8, v.size(3, 1) do
    local function p_error(cells)
      return v.run("isentropic_vortex", { n = cells, p0 = 100.0 ^ exponent }):summary().errors.p.l2
    end
    v.at_least(("Mach 1e-%d: order of p, n = %d to %d"):format(exponent, n // 2, n),
      measure.order(p_error(n // 2), p_error(n)), 1.8)
  end
end)

v.item("Sod's tube with zeta = 5", function()
  local reference = v.reference("rp1")
  local fixed, moving = v.run("riemann"):csv("centre"), v.run("riemann", { zeta = 5 }):csv("centre")
  for _, name in ipairs { "rho", "u", "p" } do
    v.within("error of " .. name, measure.cut_error(moving, reference, name), 0.006)
  end
  local function contact(cut)
    local function near(values) return measure.window(cut.x, values, 0.13, 0.24) end
    return { x = near(cut.x), rho = near(cut.rho) }
  end
  fixed, moving, reference = contact(fixed), contact(moving), contact(reference)
  v.below("error at the contact, over the fixed mesh's",
    measure.cut_error(moving, reference, "rho") / measure.cut_error(fixed, reference, "rho"), 1)
  v.plot("Sod's contact: rho", {
    { fixed.x, fixed.rho, "fixed" }, { moving.x, moving.rho, "zeta = 5" },
    { reference.x, reference.rho, "reference" },
  })
end)

v.item("Slow piston, to half the volume", function()
  local probes = v.run("piston", { speed = 0.001, stroke = 0.5 }):csv("probes")
  local constant = measure.map(probes, function(at)
    return at["closed_end.p"] * (1 - 0.001 * at.t) ^ 1.4
  end)
  v.within("largest change of p V^gamma", measure.max_gap(constant, 1), 0.002)
end)

v.item("Fast piston", function()
  local cut = v.run("piston"):csv("centre")
  local shock = theory.piston_shock_speed(1.4, math.sqrt(1.4), 1)
  local rho, p = theory.shocked(1, 1, shock, 1)
  local front = measure.crossings(cut.x, cut.p, (1 + p) / 2)[1]
  v.within("shock speed", front / 0.3 / shock - 1, 0.01)
  for _, exact in ipairs { { "rho", rho }, { "u", 1 }, { "p", p } } do
    local behind = measure.mean(measure.window(cut.x, cut[exact[1]], 0.38, 0.52))
    v.within(exact[1] .. " behind the shock", behind / exact[2] - 1, 0.01)
  end
  v.plot("Fast piston: rho", {
    { cut.x, cut.rho }, { { 0.3, 0.3 * shock, 0.3 * shock, 1 }, { rho, rho, 1, 1 }, "reference" },
  })
end)

v.finish()
