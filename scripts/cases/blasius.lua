-- Blasius's boundary layer: air along a plate of 1 m, at a Reynolds number of 1e5. The friction is
-- 0.332 rho U^2 / sqrt(U x / nu).
local air = require("lib.fluids").air
local mesh = require "lib.mesh"

local U = param("Re", 1e5) * air.mu / air.rho

return {
  mesh = { file = mesh.gmsh("geometry/plate.geo", { nx = param("n", 40) }) },
  material = { eos = air.eos, p_ref = 101325, mu = air.mu },
  initial = { T = 300, p = 0, velocity = { U, 0 } },
  boundary = {
    inlet = { "inflow", velocity = { U, 0 } }, ahead = "slip", plate = "wall", open = "pressure",
  },
  time = { stop = 100 / U, steady = param("steady", 1e-3) },
  output = {
    forces = { "plate" }, sampled = { "stress" },
    lines = {
      wall = { from = { 0.05, 0 }, to = { 0.95, 0 }, points = 37 },
      middle = { from = { 0.5, 0 }, to = { 0.5, 0.02 } },
    },
  },
}
