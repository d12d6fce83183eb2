-- Two shear layers roll up, at Mach 0.03. The distortion A records the flow's rotation: see A12.
local tanh = require("lib.theory").tanh
local n = param("n", 64)

return {
  mesh = {
    box = { lower = { 0, 0 }, upper = { 1, 1 }, cells = { n, n } },
    periodic = { "x", "y" },
  },
  material = {
    eos = { "ideal", gamma = 1.4, cv = 2.5 },
    p_ref = 1e3, T0 = 1e3, mu = 2e-3, kappa = 2e-3,
    cs = param("cs", 8),
    ch = 0.2, -- heat waves, at ch sqrt(T / cv) = 4, are slower than shear waves
  },
  initial = function(x, y)
    local u = tanh(30 * (0.25 - math.abs(y - 0.5)))
    return { rho = 1, p = 0, velocity = { u, 0.05 * math.sin(2 * math.pi * x) } }
  end,
  time = { stop = 1.8 },
  output = { every = 0.2, fields = { "rho", "velocity", "p", "vorticity", "A" } },
}
