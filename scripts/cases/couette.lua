-- Viscous heating: a wall slides at 200 m/s over a film of air, 10 micrometres thick. Both walls
-- stay at 300 K, and the middle warms by mu U^2 / (8 kappa).
local air = require("lib.fluids").air
local mesh = require "lib.mesh"

local n, gap = param("n", 32), 1e-5
local box = { lower = { 0, 0 }, upper = { 4 * gap / n, gap }, cells = { 4, n } }
local is_box = param("grid", "box") == "box"

return {
  mesh = {
    box = is_box and box or nil, file = not is_box and mesh.jittered(box) or nil,
    periodic = { "x" },
  },
  material = air.material(),
  initial = { T = 300, p = 0 },
  boundary = { ymin = { "wall", T = 300 }, ymax = { "wall", T = 300, velocity = { 200, 0 } } },
  time = { stop = 1.5 * gap ^ 2 / air.diffusivity },
  output = {
    forces = { "ymax" }, fluxes = { "ymin", "ymax" },
    lines = { across = { from = { 2 * gap / n, 0 }, to = { 2 * gap / n, gap } } },
  },
}
