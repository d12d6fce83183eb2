-- Closed-form solutions that cases are measured against.
local theory = {}
local cos, exp, pi, sin, sqrt = math.cos, math.exp, math.pi, math.sin, math.sqrt

---@param x number
---@return number
function theory.cosh(x) return (exp(x) + exp(-x)) / 2 end

---@param x number
---@return number
function theory.sinh(x) return (exp(x) - exp(-x)) / 2 end

---@param x number
---@return number
function theory.tanh(x) return 1 - 2 / (exp(2 * x) + 1) end

--- erf x = 2 / sqrt(pi) exp(-x^2) sum_n 2^n x^(2n+1) / (2n+1)!!, whose terms do not cancel.
---@param x number
---@return number
function theory.erf(x)
  if math.abs(x) > 6 then return x > 0 and 1 or -1 end
  local sum, term = 0, x
  for n = 1, 200 do sum, term = sum + term, term * 2 * x * x / (2 * n + 1) end
  return 2 / sqrt(pi) * exp(-x * x) * sum
end

--- A standing shear wave in a Maxwell material: v'' + v' cs^2 / nu + (cs k)^2 v = 0.
---@param nu number kinematic viscosity
---@param cs number shear speed
---@param k number wavenumber
---@param t number
---@return number amplitude over the initial one, from a state without stress
function theory.maxwell_amplitude(nu, cs, k, t)
  local damping = cs ^ 2 / (2 * nu)
  local gap = damping ^ 2 - (cs * k) ^ 2
  if gap == 0 then return exp(-damping * t) * (1 + damping * t) end
  local root = sqrt(math.abs(gap))
  if gap < 0 then return exp(-damping * t) * (cos(root * t) + damping / root * sin(root * t)) end
  local fast = damping + root
  local slow = (cs * k) ^ 2 / fast
  return (fast * exp(-slow * t) - slow * exp(-fast * t)) / (fast - slow)
end

--- The shock that a piston drives into an ideal gas at rest.
---@param gamma number
---@param sound number the speed of sound ahead of it
---@param piston number the piston's speed
---@return number speed
function theory.piston_shock_speed(gamma, sound, piston)
  local quarter = (gamma + 1) / 4 * piston
  return quarter + sqrt(quarter ^ 2 + sound ^ 2)
end

--- The Rankine-Hugoniot state behind a shock into a material at rest.
---@param rho number ahead of the shock
---@param p number ahead of the shock
---@param shock number its speed
---@param u number the material's speed behind it
---@return number rho
---@return number p
function theory.shocked(rho, p, shock, u) return rho * shock / (shock - u), p + rho * shock * u end

--- omega^2 = g k tanh(k depth), for a small gravity wave.
---@param g number
---@param k number
---@param depth number
---@return number omega
function theory.wave_frequency(g, k, depth) return sqrt(g * k * theory.tanh(k * depth)) end

---@class ShakenTank displaced by amplitude (cos(omega t) - 1), from rest
---@field width number
---@field depth number
---@field g number
---@field amplitude number
---@field omega number

--- Linear modal theory: each odd mode b cos(k x) obeys
--- b'' + omega_k^2 b = 4 tanh(k depth) / (k width) times the tank's acceleration.
---@param tank ShakenTank
---@param x number from the left wall
---@param t number
---@return number elevation
function theory.sloshing_elevation(tank, x, t)
  local sum, omega = 0, tank.omega
  for mode = 1, 199, 2 do
    local k = mode * pi / tank.width
    local own = theory.wave_frequency(tank.g, k, tank.depth)
    local force = -tank.amplitude * omega ^ 2 * 4 * theory.tanh(k * tank.depth) / (mode * pi)
    sum = sum + force * (cos(omega * t) - cos(own * t)) / (own ^ 2 - omega ^ 2) * cos(k * x)
  end
  return sum
end

return theory
