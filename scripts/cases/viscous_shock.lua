-- The inside of a standing shock in air, a micrometre thick. With a Prandtl number of 3/4 and a
-- constant viscosity, Becker (1922) solved it exactly.
local air = require("lib.fluids").air
local mesh = require "lib.mesh"

local n, mach, gamma, R, T1 = param("n", 200), param("mach", 2.0), 1.4, 287, 300
local u1 = mach * math.sqrt(gamma * R * T1)
local u2, flux = u1 * (gamma - 1 + 2 / mach ^ 2) / (gamma + 1), air.rho * u1
local scale = 8 * gamma * air.mu / (3 * (gamma + 1) * flux)
local half = 8 * scale * u1 / (u1 - u2)

---@param x number
local function becker(x)
  local low, high = u2, u1
  for _ = 1, 50 do
    local u = (low + high) / 2
    local place = u1 * math.log(2 * (u1 - u) / (u1 - u2)) - u2 * math.log(2 * (u - u2) / (u1 - u2))
    if scale * place / (u1 - u2) > x then low = u else high = u end
  end
  local T = T1 + (u1 ^ 2 - low ^ 2) / (2 * air.cp)
  return { rho = flux / low, p = flux / low * R * T, velocity = { low, 0 } }
end

local box = { lower = { -half, 0 }, upper = { half, 8 * half / n }, cells = { n, 4 } }
return {
  mesh = {
    box = param("grid", "box") == "box" and box or nil,
    file = param("grid", "box") ~= "box" and mesh.jittered(box) or nil,
  },
  material = { eos = air.eos, mu = air.mu, kappa = air.mu * air.cp / 0.75 },
  initial = becker,
  exact = becker,
  boundary = { xmin = "dirichlet", xmax = "dirichlet", default = "slip" },
  time = { stop = param("crossings", 4.0) * half / u2 },
  output = { lines = { along = { from = { -half, 4 * half / n }, to = { half, 4 * half / n } } } },
}
