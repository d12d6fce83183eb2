-- The lid-driven cavity, on irregular triangles of size 1 / n, in units of its side and the lid's
-- speed.
local mesh = require "lib.mesh"

local mu = 1 / param("Re", 100.0)

return {
  mesh = { file = mesh.gmsh("geometry/rectangle.geo", { h = 1 / param("n", 40) }) },
  material = {
    eos = { "ideal", gamma = 1.4, cv = 1 }, mu = mu,
    p_ref = 1e4 * math.max(1, 100 * mu), -- far above the pressures of inertia and of viscosity
  },
  initial = { rho = 1, p = 0 },
  boundary = { ymax = { "wall", velocity = { 1, 0 } }, default = "wall" },
  time = { stop = param("stop", 10.0), steady = param("steady") },
  output = {
    lines = {
      vertical = { from = { 0.5, 0 }, to = { 0.5, 1 }, points = 129 },
      horizontal = { from = { 0, 0.5 }, to = { 1, 0.5 }, points = 129 },
    },
  },
}
