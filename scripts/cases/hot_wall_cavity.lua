-- The heated cavity far from Boussinesq's limit (Le Quere et al. 2005): air between walls at 960
-- and 240 K, with Sutherland's viscosity. The mean Nusselt number is cold.heat / (720 kappa), with
-- the conductivity of 600 K.
local mesh = require "lib.mesh"

local T0, p0, R, cp, g, prandtl = 600, 101325, 287, 1004.5, 9.81, 0.71
local rho, mu = p0 / (R * T0), 1.68e-5 * (T0 / 273) ^ 1.5 * 383.5 / (T0 + 110.5)
local side = (param("Ra", 1e6) * mu ^ 2 / (prandtl * g * rho ^ 2 * 720 / T0)) ^ (1 / 3)

return {
  mesh = { file = mesh.gmsh("geometry/heated_cavity.geo", { n = param("n", 96), side = side }) },
  material = {
    eos = { "ideal", gamma = 1.4, cv = cp - R }, p_ref = p0,
    rheology = { "sutherland", mu0 = 1.68e-5, T0 = 273, S = 110.5, prandtl = prandtl, cp = cp },
  },
  gravity = { 0, -g },
  initial = function(_, y) return { T = T0, p = rho * g * (side / 2 - y) } end,
  boundary = { hot = { "wall", T = 960 }, cold = { "wall", T = 240 }, default = "wall" },
  time = { stop = 1e3, steady = param("steady", 1e-4) },
  output = { fluxes = { "hot", "cold" }, probes = { centre = { side / 2, side / 2 } } },
}
