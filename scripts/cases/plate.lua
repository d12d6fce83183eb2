-- An aluminium plate with free faces rings in its lowest thickness mode, at the frequency
-- c / (2 thickness): c^2 = c0^2 + 4/3 cs^2, or with shear=true, c = cs.
local n, shear = param("n", 32), param("shear", false)
local thickness, rho, c0, cs = 0.01, 2700, 5300, 3100
local period = 2 * thickness / (shear and cs or math.sqrt(c0 ^ 2 + 4 / 3 * cs ^ 2))

return {
  mesh = {
    box = { lower = { 0, -thickness / n }, upper = { thickness, thickness / n }, cells = { n, 2 } },
    periodic = { "y" },
  },
  material = {
    eos = { "stiffened", gamma = 2, rho0 = rho, c0 = c0, p0 = 0, cv = 900 },
    rho0 = rho, cs = cs,
  },
  initial = function(x)
    local speed = math.cos(math.pi * x / thickness)
    return { rho = rho, p = 0, velocity = shear and { 0, speed } or { speed, 0 } }
  end,
  boundary = { default = { "free_surface", p = 0 } },
  motion = "lagrangian",
  time = { stop = 3 * period },
  output = { probes = { inside = { thickness / 8, 0 } } },
}
