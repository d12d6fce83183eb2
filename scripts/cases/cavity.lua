-- The lid-driven cavity at Reynolds number 100, on irregular triangles of size 1 / n.
local mesh = require "lib.mesh"

return {
  mesh = { file = mesh.gmsh("geometry/rectangle.geo", { h = 1 / param("n", 40) }) },
  material = {
    eos = { "ideal", gamma = 1.4, cv = 1 },
    p_ref = 1e4, mu = 1e-2,
    cs = param("cs", 4), -- well above the lid's speed, for a fluid; the step shrinks as 1 / cs
  },
  initial = { rho = 1, p = 0 },
  boundary = { ymax = { "wall", velocity = { 1, 0 } }, default = "wall" },
  time = { stop = 10 },
  output = {
    lines = {
      vertical = { from = { 0.5, 0 }, to = { 0.5, 1 }, points = 129 },
      horizontal = { from = { 0, 0.5 }, to = { 1, 0.5 }, points = 129 },
    },
  },
}
