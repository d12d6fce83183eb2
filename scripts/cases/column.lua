-- A rubber column of 1 x 1 x 6 m, clamped at its foot; n/2 cells across. Its top starts with a
-- `spin` in rad/s, and a `sway` in m/s. At a small spin Saint-Venant's period is 0.358 s.
local n, spin, sway = param("n", 8) // 2, param("spin", 100.0), param("sway", 0.0)

return {
  mesh = { box = { lower = { -0.5, -0.5, 0 }, upper = { 0.5, 0.5, 6 }, cells = { n, n, 6 * n } } },
  material = { rho0 = 1100, E = 17e6, nu = 0.45 },
  initial = function(x, y, z)
    local rate = spin * math.sin(math.pi * z / 12)
    return { rho = 1100, p = 0, velocity = { sway * z / 6 - rate * y, rate * x, 0 } }
  end,
  boundary = { zmin = "wall", default = "free_surface" },
  motion = "lagrangian",
  time = { stop = param("stop", 0.01) },
  output = {
    fields = { "p", "velocity", "von_mises", "displacement" },
    tracers = { top = { 0.5, 0, 6 } },
  },
}
