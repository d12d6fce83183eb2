-- Taylor's test: a copper bar strikes a smooth anvil at 227 m/s. This is a quarter of it, in n
-- layers of cells. Published codes leave it 21.4 to 21.7 mm long, with a foot of radius
-- 7.0 to 7.3 mm.
return {
  mesh = { file = require("lib.mesh").gmsh("geometry/taylor_bar.geo", { n = param("n", 21) }) },
  material = {
    rho0 = 8930, E = 117e9, nu = 0.35,
    rheology = { "von_mises", yield = 400e6, hardening = 100e6 },
  },
  initial = { rho = 8930, p = 0, velocity = { 0, 0, -227 } },
  boundary = { anvil = "slip", symmetry = "slip", free = "free_surface" },
  motion = "lagrangian",
  scheme = { waves = param("waves", "auto") },
  time = { stop = param("stop", 80e-6) },
  output = {
    fields = { "plastic_strain", "von_mises", "p", "velocity" },
    tracers = { top = { 0, 0, 32.4e-3 }, foot = { 3.2e-3, 0, 0 } },
  },
}
