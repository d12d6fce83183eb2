-- The detached shock ahead of a cylinder in a hypersonic stream.
local mesh = require "lib.mesh"
local n, mach = param("n", 30), param("mach", 6.0) -- n elements span a radius

return {
  mesh = { file = mesh.gmsh("geometry/bow_shock.geo", { h = 1 / n }) },
  material = { eos = { "ideal", gamma = 1.4 } },
  initial = { rho = 1.4, p = 1, velocity = { mach, 0 } }, -- the speed of sound is 1
  boundary = { inlet = "dirichlet", outlet = "outflow", body = "slip" },
  time = { stop = 15 / mach },
  output = {
    forces = { "body" },
    probes = { nose = { -1, 0 } },
    lines = { axis = { from = { -1.85, 0 }, to = { -1, 0 }, points = 341 } },
  },
}
