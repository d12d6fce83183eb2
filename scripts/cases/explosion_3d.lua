-- Sod's problem in a ball, which Gmsh fills with tetrahedra: n of them across.
local mesh = require "lib.mesh"

return {
  mesh = { file = mesh.gmsh("geometry/sphere.geo", { h = 2 / param("n", 32) }) },
  material = { eos = { "ideal", gamma = 1.4, cv = 2.5 } },
  initial = function(x, y, z)
    if x * x + y * y + z * z <= 0.25 then return { rho = 1, p = 1 } end
    return { rho = 0.125, p = 0.1 }
  end,
  boundary = { outer = "dirichlet" },
  time = { stop = 0.25 },
  output = {
    lines = {
      radius = {
        from = { 0, 0, 0 }, to = { 0.98, 0, 0 }, points = 500,
        reference = "reference/explosion_3d.csv",
      },
    },
  },
}
