-- A reservoir at rho = p = 1 feeds a choked nozzle. By quasi-one-dimensional theory the mass flow
-- is 0.6847 times the throat's height, and the default back pressure puts a shock at x = 2.1.
local mesh = require "lib.mesh"
local n, back = param("n", 80), param("back", 0.6784)

return {
  mesh = { file = mesh.gmsh("geometry/nozzle.geo", { h = 1 / n }) },
  material = { eos = { "ideal", gamma = 1.4, cv = 2.5 } }, -- so p = rho T
  initial = function(x) return x < 1.5 and { rho = 1, p = 1 } or { rho = back, p = back } end,
  boundary = {
    inlet = { "reservoir", p = 1, T = 1 },
    outlet = { "pressure", p = back },
    default = "slip",
  },
  time = { stop = param("stop", 50.0) },
  output = {
    fields = { "rho", "p", "velocity", "mach" },
    lines = {
      axis = { from = { -0.3, 0.02 }, to = { 3.3, 0.02 }, points = 721 },
      across = { from = { -0.15, 0 }, to = { -0.15, 0.2975 }, points = 61 },
    },
  },
}
