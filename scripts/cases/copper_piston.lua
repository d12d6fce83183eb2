-- A piston drives into copper at 20 m/s. An elastic precursor runs at 4722 m/s, with u = 4.72 m/s
-- and sxx = -199.03 MPa. A plastic shock follows at 3977 m/s, with rho = 8973.5 and -741.59 MPa.
local n = param("n", 400)

return {
  mesh = {
    box = { lower = { 0, 0 }, upper = { 1, 2 / n }, cells = { n, 2 } },
    periodic = { "y" },
  },
  material = {
    eos = { "mie_gruneisen", rho0 = 8930, c0 = 3940, s = 1.49, gamma0 = 2, cv = 385, T0 = 293 },
    rho0 = 8930, cs = math.sqrt(45e9 / 8930),
    rheology = { "von_mises", yield = 90e6 },
  },
  initial = { rho = 8930, p = 0 },
  boundary = { xmin = { "slip", mesh_velocity = { 20, 0 } }, xmax = "slip" },
  motion = "lagrangian",
  scheme = { waves = param("waves", "auto") },
  time = { stop = param("stop", 150e-6) },
  output = {
    sampled = { "stress", "plastic_strain" },
    lines = { cut = { from = { 0.01, 1 / n }, to = { 0.99, 1 / n }, points = 981 } },
  },
}
