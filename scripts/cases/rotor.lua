-- A disc set spinning inside an elastic solid at rest.
local n = param("n", 128)

return {
  mesh = {
    box = { lower = { -1, -1 }, upper = { 1, 1 }, cells = { n, n } },
    periodic = { "x", "y" },
  },
  material = { eos = { "ideal", gamma = 1.4, cv = 1 }, cs = 1, ch = 1 },
  initial = function(x, y)
    local spin = x * x + y * y <= 0.04 and 5 or 0
    return { rho = 1, p = 1, velocity = { -spin * y, spin * x } }
  end,
  time = { stop = 0.3 },
  output = {
    lines = {
      centre = {
        from = { -1, 0 }, to = { 1, 0 }, points = 1000, reference = "reference/rotor.csv",
      },
    },
  },
}
