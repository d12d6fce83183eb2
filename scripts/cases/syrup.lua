-- Creeping flow: syrup is pressed through a slit of 1 mm, twenty times as long as it is wide, at a
-- Reynolds number of 0.001. With law=power or law=bingham it is a polymer melt or a paste.
local mesh = require "lib.mesh"

local n, width, length, rho = param("n", 16), 1e-3, 0.02, 1400
local wall_stress, law = 80, param("law", "newton")
local K, index = 14, law == "power" and param("index", 0.5) or 1
local yield = law == "bingham" and 32 or 0
local box = { lower = { 0, -width / 2 }, upper = { length, width / 2 }, cells = { 4 * n, n } }

---@param x number
---@param y number
local function developed(x, y)
  local gradient, power = 2 * wall_stress / width, 1 + 1 / index
  local function part(distance) return (math.max(gradient * distance - yield, 0) / K) ^ power end
  local u = K / (gradient * power) * (part(width / 2) - part(math.abs(y)))
  return { rho = rho, p = gradient * (length - x), velocity = { u, 0 } }
end

return {
  mesh = param("grid", "box") == "box" and { box = box } or { file = mesh.jittered(box) },
  material = {
    eos = { "liquid", rho0 = rho, T0 = 293, c0 = 1900, beta = 4e-4, cp = 2500 }, p_ref = 1e5,
    mu = law == "newton" and K or nil,
    rheology = law == "power" and { "power_law", K = K, n = index }
      or law == "bingham" and { "herschel_bulkley", yield = yield, K = K, n = 1 } or nil,
  },
  initial = { T = 293, p = 0 },
  exact = developed,
  boundary = {
    xmin = { "pressure", p = developed(0, 0).p }, xmax = { "pressure", p = 0 }, default = "wall",
  },
  time = { stop = param("stop", 1.0) },
  output = {
    fluxes = { "xmax" },
    lines = { across = { from = { length / 2, -width / 2 }, to = { length / 2, width / 2 } } },
  },
}
