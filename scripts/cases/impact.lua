-- Two copper plates, without strength, meet at x = 0; each flies at `speed`.
-- Shocks run into both at c0 + s speed, relative to the plate.
local n, speed = param("n", 400), param("speed", 500)
local copper = { "mie_gruneisen", rho0 = 8930, c0 = 3940, s = 1.49, gamma0 = 2, cv = 385, T0 = 300 }

return {
  mesh = {
    box = { lower = { -0.5, -1 / n }, upper = { 0.5, 1 / n }, cells = { n, 2 } },
    periodic = { "y" },
  },
  material = { eos = copper },
  initial = function(x)
    return { rho = copper.rho0, p = 1e5, velocity = { x <= 0 and speed or -speed, 0 } }
  end,
  boundary = { default = "dirichlet" },
  time = { stop = 8e-5, acoustic_cfl = 0.5 },
  output = { lines = { right = { from = { 0, 0 }, to = { 0.5, 0 }, points = 1000 } } },
}
