-- A hot, dense, moving blob in a box that nothing leaves. Mass and total energy stay constant, and
-- with periodic sides momentum too.
local n, dim = param("n", 32), param("dim", 2)
local sides = param("sides", "slip") -- or "wall", or "periodic"

local materials = {
  gas = {},
  solid = { cs = 1, ch = 0.5 },
  viscous = { cs = 1, ch = 0.5, mu = 1e-2, kappa = 1e-2 },
}
local material = assert(materials[param("material", "gas")], "material is gas, solid or viscous")
material.eos = { "ideal", gamma = 1.4, cv = 2.5 }

local box, axes = { lower = {}, upper = {}, cells = {} }, {}
for k = 1, dim do
  box.lower[k], box.upper[k], box.cells[k], axes[k] = -1, 1, n, ("xyz"):sub(k, k)
end

return {
  mesh = { box = box, periodic = sides == "periodic" and axes or nil },
  material = material,
  initial = function(x, y, z)
    local blob = math.exp(-8 * ((x - 0.3) ^ 2 + (y + 0.2) ^ 2 + z ^ 2))
    return { rho = 1 + blob, p = 1 + 2 * blob, velocity = { blob, blob / 2, (dim - 2) * blob / 3 } }
  end,
  boundary = sides ~= "periodic" and { default = sides } or nil,
  time = { stop = param("stop", 1) },
  output = { lines = { diagonal = { from = box.lower, to = box.upper, points = 200 } } },
}
