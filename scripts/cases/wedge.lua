-- A supersonic stream is turned by a ramp, through a straight oblique shock.
local mesh = require "lib.mesh"
local n, mach, angle = param("n", 60), param("mach", 2.0), param("angle", 15.0)

return {
  mesh = { file = mesh.gmsh("geometry/wedge.geo", { h = 1 / n, angle = angle }) },
  material = { eos = { "ideal", gamma = 1.4 } },
  initial = { rho = 1.4, p = 1, velocity = { mach, 0 } }, -- the speed of sound is 1
  boundary = { inlet = "dirichlet", outlet = "outflow", default = "slip" },
  time = { stop = 6 / mach },
  output = {
    forces = { "ramp" },
    lines = { across = { from = { 1.2, 0 }, to = { 1.2, 1.4 }, points = 561 } },
  },
}
