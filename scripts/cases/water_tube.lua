-- A shock tube in water, as a stiffened gas: 10,000 bar against 1 bar.
local riemann = require "lib.riemann"
local n = param("n", 400)

local water = { "stiffened", gamma = 4.4, p_inf = 6e8, cv = 590 }
local solution = riemann.solve({ rho = 1000, p = 1e9 }, { rho = 1000, p = 1e5 }, water)

return {
  mesh = {
    box = { lower = { -0.5, -1 / n }, upper = { 0.5, 1 / n }, cells = { n, 2 } },
    periodic = { "y" },
  },
  material = { eos = water },
  initial = solution,
  exact = solution,
  boundary = { default = "dirichlet" },
  -- The waves are much faster than the flow, so sound has to limit the step.
  time = { stop = 1.5e-4, acoustic_cfl = 0.5 },
  output = { lines = { centre = { from = { -0.5, 0 }, to = { 0.5, 0 }, points = 1000 } } },
}
