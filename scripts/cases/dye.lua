-- Three scalars in a uniform, periodic flow: a wave, a ball with a sharp edge, and a constant.
-- `diffusivity` acts on the wave, and `wobble` is the mesh's speed.
local torus = require "lib.torus"
local n, dim, diffusivity = param("n", 64), param("dim", 2), param("diffusivity", 0.0)
local k, speed = 2 * math.pi, param("speed", 1.0)
local u, v, w = speed, 0.5 * speed, dim == 3 and -0.25 * speed or 0

---@param x number
---@param y number
---@param z number
---@param t number
local function carried(x, y, z, t)
  x, y, z = (x - u * t) % 1, (y - v * t) % 1, dim == 3 and (z - w * t) % 1 or 0.5
  local wave = math.sin(k * x) * math.sin(k * y) * math.cos(k * z)
  return {
    rho = 1.3, p = 0, velocity = { u, v, w },
    scalars = {
      wave = 0.5 + 0.5 * wave * math.exp(-dim * k * k * diffusivity * t),
      ball = (x - 0.5) ^ 2 + (y - 0.5) ^ 2 + (z - 0.5) ^ 2 < 0.09 and 1 or 0,
      constant = 0.3,
    },
  }
end

return {
  mesh = torus.mesh(dim, n, param("irregular", false)),
  material = { eos = { "ideal", gamma = 1.4, cv = 2.5 }, p_ref = param("p_ref", 1e3) },
  scalars = { wave = { diffusivity = diffusivity }, ball = {}, constant = {} },
  initial = carried,
  exact = carried,
  motion = torus.wobble(param("wobble", 0.0)),
  time = { stop = param("stop", 0.5) },
  output = { lines = { middle = { from = { 0, 0.75, 0.375 }, to = { 1, 0.75, 0.375 } } } },
}
