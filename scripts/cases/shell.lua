-- Howell and Ball's beryllium shell, of radii 80 and 100 mm, with n/2 cells across. It collapses
-- until plastic work has used up its kinetic energy, at an inner radius of 50 mm.
return {
  mesh = { file = require("lib.mesh").gmsh("geometry/shell.geo", { h = 0.04 / param("n", 16) }) },
  material = {
    eos = { "mie_gruneisen", rho0 = 1845, c0 = 12870, s = 1.124, gamma0 = 2, cv = 1825, T0 = 293 },
    rho0 = 1845, cs = math.sqrt(151e9 / 1845),
    rheology = { "von_mises", yield = 330e6 },
  },
  initial = function(x, y)
    local rate = -417.1 * 0.08 / (x * x + y * y)
    return { rho = 1845, p = 0, velocity = { rate * x, rate * y } }
  end,
  boundary = { symmetry = "slip", free = "free_surface" },
  motion = "lagrangian",
  scheme = { waves = param("waves", "auto") },
  time = { stop = param("stop", 140e-6) },
  output = {
    fields = { "plastic_strain", "von_mises", "T", "velocity" },
    tracers = { bore = { 0.08, 0 }, diagonal = { 0.08 * math.sqrt(0.5), 0.08 * math.sqrt(0.5) } },
  },
}
