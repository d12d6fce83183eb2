-- A quarter of Sedov's cylindrical blast into cold gas. At t = 1 its shock is near r = 1.
local mesh = require "lib.mesh"
local n, cold, zeta = param("n", 100), param("p", 1e-12), param("zeta") -- zeta moves the mesh
local box = { lower = { 0, 0 }, upper = { 1.2, 1.2 }, cells = { n, n } }
local spot = 3 * 1.2 / n -- the radius that holds the energy at the start
local hot = 0.4 * 0.244816 / (math.pi * spot ^ 2 / 4)

return {
  mesh = param("irregular", false) and { file = mesh.jittered(box) } or { box = box },
  material = { eos = { "ideal", gamma = 1.4 } },
  initial = function(x, y) return { rho = 1, p = x * x + y * y < spot ^ 2 and hot or cold } end,
  boundary = { default = "slip" },
  motion = zeta and { "smoothed", zeta = zeta },
  time = { stop = 1 },
  output = {
    lines = {
      wall = { from = { 0, 0 }, to = { 1.2, 0 }, points = 481 },
      ray = { from = { 0, 0 }, to = { 0.96, 0.72 }, points = 481 },
    },
  },
}
