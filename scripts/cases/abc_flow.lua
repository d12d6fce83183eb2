-- The Arnold-Beltrami-Childress flow: steady, inviscid and fully three-dimensional.
local n = param("n", 16)
local cos, sin, side = math.cos, math.sin, 2 * math.pi

---@param x number
---@param y number
---@param z number
local function flow(x, y, z)
  local u, v, w = (sin(z) + cos(y)) / 2, (sin(x) + cos(z)) / 2, (sin(y) + cos(x)) / 2
  return { rho = 1, velocity = { u, v, w }, p = -(u * u + v * v + w * w) / 2 }
end

return {
  mesh = {
    box = { lower = { 0, 0, 0 }, upper = { side, side, side }, cells = { n, n, n } },
    periodic = { "x", "y", "z" },
  },
  material = { eos = { "ideal", gamma = 1.4, cv = 2.5 }, p_ref = param("p0", 1e5) / 1.4 },
  initial = flow,
  exact = flow,
  time = { stop = param("stop", 1) },
}
