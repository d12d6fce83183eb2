-- A dense disc drifts through irregular triangles. Pressure and velocity must not notice.
local mesh = require "lib.mesh"
local n, velocity = param("n", 32), { 1, 0.5 }

---@param x number
---@param y number
---@param t number
local function disc(x, y, _, t)
  local r2 = ((x - velocity[1] * t) % 1 - 0.5) ^ 2 + ((y - velocity[2] * t) % 1 - 0.5) ^ 2
  return { rho = r2 < 0.0625 and 10 or 1, p = 1, velocity = velocity }
end

return {
  mesh = {
    file = mesh.jittered { lower = { 0, 0 }, upper = { 1, 1 }, cells = { n, n } },
    periodic = { "x", "y" },
  },
  material = { eos = { "ideal", gamma = 1.4, cv = 2.5 } },
  initial = disc,
  exact = disc,
  time = { stop = 0.25 },
  output = { lines = { diagonal = { from = { 0, 0 }, to = { 1, 1 }, points = 200 } } },
}
