-- Stokes's first problem: viscosity spreads a jump in the tangential velocity.
local erf = require("lib.theory").erf
local n, mu = param("n", 400), param("mu", 1e-3)

---@param x number
---@param t number
local function layer(x, _, _, t)
  local profile = t > 0 and erf(x / (2 * math.sqrt(mu * t))) or x <= 0 and -1 or 1
  return { rho = 1, p = 1 / 1.4, velocity = { 0, 0.1 * profile } }
end

return {
  mesh = {
    box = { lower = { -0.5, -1 / n }, upper = { 0.5, 1 / n }, cells = { n, 2 } },
    periodic = { "y" },
  },
  material = { eos = { "ideal", gamma = 1.4, cv = 2.5 }, cs = 1, mu = mu },
  initial = layer,
  exact = layer,
  boundary = { default = "dirichlet" },
  time = { stop = 0.4 },
  output = { lines = { centre = { from = { -0.5, 0 }, to = { 0.5, 0 }, points = 1000 } } },
}
