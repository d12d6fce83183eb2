-- Sod's shock tube: a rarefaction, a contact and a shock.
local n = param("n", 400)

return {
  mesh = {
    box = { lower = { -0.5, -0.05 }, upper = { 0.5, 0.05 }, cells = { n, math.max(n // 10, 1) } },
    periodic = { "y" },
  },
  material = { eos = { "ideal", gamma = 1.4, cv = 2.5 } },
  initial = function(x)
    if x <= 0 then return { rho = 1, p = 1 } end
    return { rho = 0.125, p = 0.1 }
  end,
  boundary = { xmin = "dirichlet", xmax = "dirichlet" },
  time = { stop = 0.2 },
  output = {
    lines = {
      centre = {
        from = { -0.5, 0 }, to = { 0.5, 0 }, points = 400, reference = "reference/rp1.csv",
      },
    },
  },
}
