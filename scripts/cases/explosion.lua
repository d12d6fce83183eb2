-- Sod's problem in a circle.
local n = param("n", 128)

return {
  mesh = { box = { lower = { -1, -1 }, upper = { 1, 1 }, cells = { n, n } } },
  material = { eos = { "ideal", gamma = 1.4, cv = 2.5 } },
  initial = function(x, y)
    if x * x + y * y <= 0.25 then return { rho = 1, p = 1 } end
    return { rho = 0.125, p = 0.1 }
  end,
  boundary = { default = "dirichlet" },
  time = { stop = 0.25 },
  output = {
    lines = {
      radius = {
        from = { 0, 0 }, to = { 1, 0 }, points = 500, reference = "reference/explosion_2d.csv",
      },
    },
  },
}
