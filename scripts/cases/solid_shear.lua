-- Two halves of an elastic solid slide past each other; n cells a unit of length.
-- The domain is longer than the cut, so that no wave reaches its ends.
local n = param("n", 400)

return {
  mesh = {
    box = { lower = { -0.75, -1 / n }, upper = { 0.75, 1 / n }, cells = { 3 * n // 2, 2 } },
    periodic = { "y" },
  },
  material = { eos = { "ideal", gamma = 1.4, cv = 2.5 }, cs = 1, ch = 1 },
  initial = function(x)
    return { rho = 1, p = 1 / 1.4, velocity = { 0, x <= 0 and -0.1 or 0.1 } }
  end,
  boundary = { default = "dirichlet" },
  time = { stop = 0.4 },
  output = {
    lines = {
      centre = {
        from = { -0.5, 0 }, to = { 0.5, 0 }, points = 1000, reference = "reference/shear_solid.csv",
      },
    },
  },
}
