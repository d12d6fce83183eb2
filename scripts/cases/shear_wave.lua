-- A standing shear wave. It decays as in a viscous fluid while nu = mu / rho is far below cs / k,
-- and rings as in a solid far above; in between the material is Maxwell's.
local theory = require "lib.theory"
local n, dim = param("n", 64), param("dim", 2)
local rho, nu, cs, k = param("rho", 1), param("nu", 1e-2), 2, 2 * math.pi

---@param x number
---@param t number
local function wave(x, _, _, t)
  local speed = 0.01 * theory.maxwell_amplitude(nu, cs, k, t) * math.sin(k * x)
  local velocity = dim == 2 and { 0, speed } or { 0, 0.6 * speed, 0.8 * speed }
  return { rho = rho, p = 0, velocity = velocity }
end

local box, periodic = { lower = { 0 }, upper = { 1 }, cells = { n } }, { "x" }
for axis = 2, dim do
  box.lower[axis], box.upper[axis], box.cells[axis] = -1 / n, 1 / n, 2
  periodic[axis] = ("xyz"):sub(axis, axis)
end

return {
  mesh = { box = box, periodic = periodic },
  material = {
    eos = { "ideal", gamma = 1.4, cv = 2.5 },
    p_ref = 100 * rho, rho0 = rho, cs = cs, mu = rho * nu,
  },
  initial = wave,
  exact = wave,
  time = { stop = param("stop", 1) },
  output = { probes = { crest = { 0.25, 0, 0 } } },
}
