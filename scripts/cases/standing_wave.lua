-- The slowest standing wave in a tank 1 wide and 0.5 deep; in 3D it varies along both sides.
-- The surface starts flat and moving. The last axis points up.
local theory = require "lib.theory"
local n, dim = param("n", 32), param("dim", 2)
local cos, sin, pi = math.cos, math.sin, math.pi

local g, depth, amplitude = 9.81, 0.5, 1e-3
local k = pi * math.sqrt(dim - 1)
local omega = theory.wave_frequency(g, k, depth)
local period = 2 * pi / omega

---@generic T
---@param x T
---@param y T left out in 2D
---@param up T
---@return T[]
local function vector(x, y, up) return dim == 2 and { x, up } or { x, y, up } end

return {
  mesh = {
    box = { lower = vector(0, 0, -depth), upper = vector(1, 1, 0), cells = vector(n, n, n // 2) },
  },
  material = { eos = { "ideal", gamma = 1.4, cv = 2.5 }, p_ref = 1e5 },
  gravity = vector(0, 0, -g),
  initial = function(x, y, z)
    if dim == 2 then y, z = 0, y end
    local scale = amplitude * omega / theory.sinh(k * depth)
    local level = -scale * pi / k * theory.cosh(k * (z + depth))
    local u, v = level * sin(pi * x) * cos(pi * y), level * cos(pi * x) * sin(pi * y)
    local w = scale * theory.sinh(k * (z + depth)) * cos(pi * x) * cos(pi * y)
    return { rho = 1, p = -g * z, velocity = vector(u, v, w) }
  end,
  boundary = { [dim == 2 and "ymax" or "zmax"] = { "free_surface", p = 0 }, default = "slip" },
  motion = { "smoothed", zeta = 1e3 },
  scheme = { c_alpha = param("c_alpha", 0) },
  -- The flow is too slow to limit the step.
  time = { stop = param("periods", 3) * period, max_dt = period / param("steps", 100) },
  output = { tracers = { corner = vector(0, 0, 0) } },
}
