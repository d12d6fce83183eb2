-- Air in a square between a hot and a cold wall (de Vahl Davis 1983). The Rayleigh number sets its
-- side. The mean Nusselt number is cold.heat / (kappa dT) in fluxes.csv.
local air = require("lib.fluids").air
local mesh = require "lib.mesh"

local n, dT, g = param("n", 32), param("dT", 10.0), 9.81
local side = (param("Ra", 1e4) * air.mu / air.rho * air.diffusivity / (g * air.beta * dT)) ^ (1 / 3)

return {
  mesh = { file = mesh.gmsh("geometry/heated_cavity.geo", { n = n, side = side }) },
  material = air.material(),
  gravity = { 0, -g },
  initial = function(_, y) return { T = 300, p = air.rho * g * (side / 2 - y) } end,
  boundary = {
    hot = { "wall", T = 300 + dT / 2 }, cold = { "wall", T = 300 - dT / 2 }, default = "wall",
  },
  time = { stop = 100 * side ^ 2 / air.diffusivity, steady = param("steady", 1e-4) },
  output = { fluxes = { "hot", "cold" } },
}
