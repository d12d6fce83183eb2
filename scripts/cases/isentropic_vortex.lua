-- A steady vortex at a Mach number of 1 / sqrt(p0), on a mesh that follows the flow.
local n, p0 = param("n", 64), param("p0", 1e4)

---@param x number
---@param y number
local function vortex(x, y)
  local spin = math.exp((1 - (x - 5) ^ 2 - (y - 5) ^ 2) / 2)
  return { rho = 1, velocity = { -(y - 5) * spin, (x - 5) * spin }, p = -spin ^ 2 / 2 }
end

return {
  mesh = { box = { lower = { 0, 0 }, upper = { 10, 10 }, cells = { n, n } } },
  material = { eos = { "ideal", gamma = 1.4, cv = 2.5 }, p_ref = p0 / 1.4 },
  initial = vortex,
  exact = vortex,
  boundary = { default = "dirichlet" },
  motion = "lagrangian",
  scheme = { limiter = param("limiter", "none") },
  time = { stop = 0.1 },
}
