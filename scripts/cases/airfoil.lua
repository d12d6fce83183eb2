-- Inviscid flow past a NACA 0012, at a dynamic pressure of 1/2. At Mach 0.8 and 1.25 degrees, with
-- the far field at 20 chords, SU2 gives a lift of 0.328 and a drag of 0.0215 on its own mesh,
-- mesh_NACA0012_inv.su2. `mesh=FILE` takes such a one.
local mesh = require "lib.mesh"
local n, mach, angle = param("n", 160), param("mach", 0.8), math.rad(param("angle", 1.25))
local sizes = { h = 1 / n, far = math.min(10, 500 / n) }

return {
  mesh = { file = param("mesh") or mesh.gmsh("geometry/airfoil.geo", sizes) },
  material = { eos = { "ideal", gamma = 1.4 }, p_ref = 1 / (1.4 * mach * mach) },
  initial = { rho = 1, p = 0, velocity = { math.cos(angle), math.sin(angle) } },
  boundary = { airfoil = "slip", farfield = "farfield" },
  time = { stop = param("stop", 50.0), steady = param("steady") },
  output = {
    forces = { "airfoil" }, surfaces = { "airfoil" }, moments = { airfoil = { 0.25, 0 } },
    fields = { "rho", "p", "velocity", "mach" },
  },
}
