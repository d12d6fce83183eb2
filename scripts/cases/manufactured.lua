-- A manufactured solution: density, velocity, pressure and a scalar are unrelated plane waves, and
-- sources supply what the equations then lack. `wobble` is the mesh's speed.
--
--   flow=steady     compressible, at Mach numbers up to 0.7
--   flow=slow       unsteady and free of divergence, at a Mach number of 0.01
--   flow=unsteady   compressible and unsteady; second order in time needs theta=0.5
local torus = require "lib.torus"
local n, dim, flow = param("n", 32), param("dim", 2), param("flow", "steady")
local flows = {
  steady = { p_ref = 2, pace = 0, dilatation = 1 },
  slow = { p_ref = 1e4, pace = 1, dilatation = 0 },
  unsteady = { p_ref = 2, pace = 1, dilatation = 1 },
}
local kind = flows[flow] or error("flow must be steady, slow or unsteady")
local gamma, diffusivity, p_ref = 1.4, param("diffusivity", 1e-3), kind.p_ref
local cos, sin, third = math.cos, math.sin, dim - 2

--- mean + size sin(k.x - omega t + phase), with k = 2 pi (a, b, c). The function gives the value,
--- the gradient, the time derivative and the Laplacian.
---@return fun(x: number, y: number, z: number, t: number): ...number
local function wave(mean, size, a, b, c, omega, phase)
  a, b, c, omega = 2 * math.pi * a, 2 * math.pi * b, 2 * math.pi * c * third, omega * kind.pace
  return function(x, y, z, t)
    local angle = a * x + b * y + c * z - omega * t + phase
    local height, slope = size * sin(angle), size * cos(angle)
    return mean + height, a * slope, b * slope, c * slope, -omega * slope,
      -(a * a + b * b + c * c) * height
  end
end

local density, pressure = wave(1, 0.2, 1, 0, 1, 3, 0), wave(0, 0.2, 1, -1, 0, 2, 1)
local U = wave(0.7, 0.2, kind.dilatation, 1, 0, 4, 2)
local V = wave(-0.4, 0.2, 1, 0, 1, -3, 3)
local W = wave(0.3 * third, 0.2 * third, 0, 1, kind.dilatation, 2, 4)
local fraction = wave(0.5, 0.3, 0, 1, -1, 5, 5)

local function solution(...)
  return {
    rho = density(...), p = pressure(...), velocity = { U(...), V(...), (W(...)) },
    scalars = { Y = fraction(...) },
  }
end

--- The derivative of q along a particle's path.
local function following(q, ...)
  local _, by_x, by_y, by_z, by_t = q(...)
  return by_t + U(...) * by_x + V(...) * by_y + W(...) * by_z
end

local function divergence(...)
  return select(2, U(...)) + select(3, V(...)) + select(4, W(...))
end

local function mass(...) return following(density, ...) + density(...) * divergence(...) end

local function force(...)
  local rho, _, p_x, p_y, p_z = density(...), pressure(...)
  return { rho * following(U, ...) + p_x, rho * following(V, ...) + p_y,
    rho * following(W, ...) + p_z }
end

local function heat(...)
  local compression = gamma * (p_ref + pressure(...)) * divergence(...)
  return (following(pressure, ...) + compression) / (gamma - 1)
end

local function production(...)
  local rho, rho_x, rho_y, rho_z = density(...)
  local _, Y_x, Y_y, Y_z, _, laplacian = fraction(...)
  local diffusion = rho * laplacian + rho_x * Y_x + rho_y * Y_y + rho_z * Y_z
  return rho * following(fraction, ...) - diffusivity * diffusion
end

return {
  mesh = torus.mesh(dim, n, param("irregular", true)),
  material = { eos = { "ideal", gamma = gamma, cv = 2.5 }, p_ref = p_ref },
  scalars = { Y = { diffusivity = diffusivity } },
  initial = solution,
  exact = solution,
  sources = {
    { "mass", value = mass },
    { "force", value = force },
    { "heat", value = heat },
    { "scalar", name = "Y", value = production },
  },
  motion = torus.wobble(param("wobble", 0.0)),
  scheme = { limiter = param("limiter", "mc"), theta = param("theta", 1.0) },
  time = { stop = param("stop", 0.2) },
}
