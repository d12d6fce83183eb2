-- Manufactured solutions, which the sources mass, force, heat and scalar drive.
local v = require "validation"

-- With theta = 1 sound is first order in time, so the default scheme gets a steady and a slow flow.
local flows = {
  { "A steady, compressible manufactured solution", flow = "steady" },
  { "An unsteady manufactured solution at Mach 0.01", flow = "slow" },
  { "An unsteady, compressible manufactured solution, with theta = 0.5", flow = "unsteady",
    theta = 0.5 },
}

local function solve(params, n)
  params.n = n
  local summary = v.run("manufactured", params):summary()
  local errors = summary.errors
  errors.Y = errors.scalars.Y
  return summary.elements ^ (-1 / params.dim), errors
end

local function check_orders(params, n)
  local coarse_h, coarse = solve(params, n)
  local fine_h, fine = solve(params, 2 * n)
  for _, name in ipairs { "rho", "momentum", "p", "Y" } do
    v.at_least(("%dD, %s irregular mesh: order of %s in L2"):format(params.dim,
      params.wobble > 0 and "moving" or "fixed", name),
      math.log(coarse[name].l2 / fine[name].l2) / math.log(coarse_h / fine_h), 1.8)
  end
end

for _, kind in ipairs(flows) do
  v.item(kind[1], function()
    for dim = 2, v.size(2, 3) do
      for _, wobble in ipairs { 0, 0.3 } do
        local params = { flow = kind.flow, theta = kind.theta, dim = dim, wobble = wobble }
        params.stop = dim == 2 and 0.2 or 0.1
        -- The compressible flows need a dozen elements a wavelength to show their order.
        check_orders(params, dim == 2 and v.size(16, 32) or kind.flow == "slow" and 6 or 12)
      end
    end
  end)
end

v.finish()
