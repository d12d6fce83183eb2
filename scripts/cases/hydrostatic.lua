-- Fluid of constant density rests in a closed tank of irregular triangles, under slanted gravity.
local mesh = require "lib.mesh"
local n, gravity = param("n", 16), { 2, -9.81 }

---@param x number
---@param y number
local function rest(x, y) return { rho = 1, p = gravity[1] * x + gravity[2] * y } end

return {
  mesh = { file = mesh.jittered { lower = { 0, 0 }, upper = { 1, 1 }, cells = { n, n } } },
  material = { eos = { "ideal", gamma = 1.4, cv = 2.5 }, p_ref = param("p_ref", 1e5) },
  gravity = gravity,
  initial = rest,
  exact = rest,
  boundary = { default = "slip" },
  time = { stop = 1, max_dt = 0.01 }, -- at rest nothing else limits the step
  output = { lines = { diagonal = { from = { 0, 0 }, to = { 1, 1 }, points = 200 } } },
}
