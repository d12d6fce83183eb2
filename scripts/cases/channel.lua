-- Poiseuille flow between two walls, from an inflow to an outlet at fixed pressure.
local n = param("n", 16)
local length, peak, mu = 2, 0.1, 0.02

---@param y number
local function profile(_, y) return { 4 * peak * y * (1 - y), 0 } end

---@param x number
---@param y number
local function poiseuille(x, y)
  return { rho = 1, velocity = profile(x, y), p = 8 * mu * peak * (length - x) }
end

return {
  mesh = { box = { lower = { 0, 0 }, upper = { length, 1 }, cells = { length * n, n } } },
  material = {
    eos = { "ideal", gamma = 1.4, cv = 2.5 },
    p_ref = 1e4, mu = mu,
  },
  initial = poiseuille,
  exact = poiseuille,
  boundary = {
    xmin = { "inflow", velocity = profile, rho = 1 },
    xmax = { "pressure", p = 0 },
    default = "wall",
  },
  time = { stop = 4 }, -- three times the decay time of the slowest disturbance
  output = { lines = { across = { from = { 1, 0 }, to = { 1, 1 }, points = 101 } } },
}
