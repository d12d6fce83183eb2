-- The steady, inviscid Taylor-Green vortex, at a Mach number of 1 / sqrt(p0).
local n, p0 = param("n", 64), param("p0", 1e5)
local cos, sin = math.cos, math.sin

local box = { lower = { 0, 0 }, upper = { 2 * math.pi, 2 * math.pi }, cells = { n, n } }
local mesh = { box = box, periodic = { "x", "y" } }
if param("irregular", false) then mesh.box, mesh.file = nil, require("lib.mesh").jittered(box) end

---@param x number
---@param y number
local function vortex(x, y)
  return {
    rho = 1,
    velocity = { sin(x) * cos(y), -cos(x) * sin(y) },
    p = (cos(2 * x) + cos(2 * y)) / 4,
  }
end

return {
  mesh = mesh,
  -- Pressures count from p_ref, so their small variations keep every digit.
  material = { eos = { "ideal", gamma = 1.4, cv = 2.5 }, p_ref = p0 / 1.4 },
  initial = vortex,
  exact = vortex,
  scheme = { limiter = param("limiter", "mc") },
  time = { stop = param("stop", 0.1) },
}
