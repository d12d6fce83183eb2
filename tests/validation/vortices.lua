-- Smooth inviscid flow: accuracy, order, and the limit of low Mach numbers.
local measure = require "measure"
local v = require "validation"

local NAMES = { "rho", "momentum", "p" }

local function errors(case, params)
  local all = v.run(case, params):summary().errors
  return { rho = all.rho.l2, momentum = all.momentum.l2, p = all.p.l2 }
end

-- L2 errors on M1 to M5, which have 8 to 128 cells a side: Busto, arXiv 2512.03741.
local PUBLISHED = {
  rho = { 2.43e-2, 3.51e-3, 5.15e-4, 9.16e-5, 1.96e-5 },
  momentum = { 1.05e-1, 2.95e-2, 7.62e-3, 1.90e-3, 4.75e-4 },
  p = { 5.03e-1, 1.26e-1, 3.04e-2, 7.56e-3, 1.89e-3 },
}

v.item("Taylor-Green vortex against the published table", function()
  local sizes, momentum = {}, {}
  for level = 1, v.size(5, 7) do
    sizes[level] = 4 << level
    local found = errors("taylor_green", { n = sizes[level], limiter = "none" })
    momentum[level] = found.momentum
    for _, name in ipairs(level <= 5 and NAMES or {}) do
      v.at_most(("M%d: L2 error of %s"):format(level, name), found[name],
        1.2 * PUBLISHED[name][level])
    end
  end
  for level = 4, #sizes do
    local order = measure.order(momentum[level - 1], momentum[level])
    v.at_least(("M%d: order of momentum"):format(level), order, 1.9)
  end
  v.plot("Taylor-Green: momentum error against n", {
    { sizes, momentum }, { { table.unpack(sizes, 1, 5) }, PUBLISHED.momentum, "data" },
    log = true,
  })
end)

v.item("Taylor-Green vortex from Mach 1e-3 to 1e-8", function()
  local params = { n = v.size(32, 64), limiter = "none", p0 = 1e6 }
  local first = errors("taylor_green", params)
  for exponent = 4, 8 do
    params.p0 = 100.0 ^ exponent
    local found = errors("taylor_green", params)
    local changes = measure.map(NAMES, function(name) return found[name] / first[name] end)
    v.within(("Mach 1e-%d: largest change of an error"):format(exponent),
      measure.max_gap(changes, 1), 0.02)
  end
end)

local function check_orders(case, params, n)
  params.n = n // 2
  local coarse = errors(case, params)
  params.n = n
  local fine = errors(case, params)
  for _, name in ipairs(NAMES) do
    v.at_least(("order of %s, n = %d to %d"):format(name, n // 2, n),
      measure.order(coarse[name], fine[name]), name == "rho" and 1.6 or 1.8)
  end
end

-- The reference is incompressible. At the usual p0, true compression outweighs the error of rho.
v.item("Taylor-Green vortex on irregular triangles, to t = 1", function()
  check_orders("taylor_green", { irregular = true, stop = 1, p0 = 1e9 }, v.size(64, 128))
end)

v.item("ABC flow on tetrahedra", function()
  check_orders("abc_flow", { stop = v.size(0.25, 1) }, v.size(20, 32))
end)

v.finish()
