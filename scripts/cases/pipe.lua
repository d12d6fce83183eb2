-- Lame's thick steel pipe, of radii 1 and 2 m, with P = 10 MPa inside; n cells across its wall.
-- The hoop stress is (P/3)(1 + 4/r^2), and the bore widens by (P/6G)(5 - 2 nu).
-- With rise > 0 the pressure takes that time to build up, and is then held for ten times as long.
local n, rise, P = param("n", 16), param("rise", 0.0), 1e7

local function pressure(_, _, _, t) return P * math.sin(math.pi / 2 * math.min(t / rise, 1)) ^ 2 end

return {
  mesh = { file = require("lib.mesh").gmsh("geometry/pipe.geo", { h = 1 / n }) },
  material = { rho0 = 7850, E = 210e9, nu = param("nu", 0.3) },
  initial = { rho = 7850, p = 0 },
  boundary = {
    inside = { "free_surface", p = rise > 0 and pressure or P },
    outside = "free_surface",
    symmetry = "slip",
  },
  motion = "lagrangian",
  time = rise > 0 and { stop = 11 * rise } or { stop = 1, steady = 1e-6 },
  output = {
    fields = { "stress", "von_mises", "displacement" },
    sampled = { "stress", "displacement" },
    lines = { wall = { from = { 1.0002, 0 }, to = { 2, 0 }, points = 51 } },
    tracers = { bore = { 1, 0 } },
  },
}
