-- A free beryllium plate of 6 x 1 cm starts in a beam's first bending mode; n cells across.
-- At a small `scale` of the usual speed its period is 25.28 microseconds.
local n, scale, rho = param("n", 8), param("scale", 1.0), 1845

local function mode(x)
  local s = 78.834 * (x + 0.03)
  local sinh, cosh = (math.exp(s) - math.exp(-s)) / 2, (math.exp(s) + math.exp(-s)) / 2
  return 56.6368 * (sinh + math.sin(s)) - 57.6455 * (cosh + math.cos(s))
end

return {
  mesh = { box = { lower = { -0.03, -0.005 }, upper = { 0.03, 0.005 }, cells = { 6 * n, n } } },
  material = {
    eos = { "mie_gruneisen", rho0 = rho, c0 = 12870, s = 1.124, gamma0 = 1.11, cv = 1825 },
    rho0 = rho, cs = 9046.59,
  },
  initial = function(x)
    return { rho = rho, p = 0, velocity = { 0, scale * 10.2338 * mode(x) } }
  end,
  boundary = { default = "free_surface" },
  motion = "lagrangian",
  time = { stop = param("stop", 6.5e-6) },
  output = { fields = { "velocity", "von_mises" }, tracers = { middle = { 0, 0 } } },
}
