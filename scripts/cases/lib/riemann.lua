-- The exact solution of the Riemann problem for a stiffened or ideal gas, without vacuum.
local riemann = {}

---@class GasState
---@field rho number
---@field p number absolute
---@field velocity? number[] its first component is normal to the jump

---@class Gas
---@field gamma number
---@field p_inf? number

--- The wave that faces `side` (-1 left, 1 right). Pressures here include p_inf.
---@param state GasState
---@param side integer
---@param gas Gas
---@return fun(p: number): number velocity behind the wave, where the pressure is p
---@return fun(p: number, xi: number): number, number, number sample rho, u and p at x/t = xi
local function wave(state, side, gas)
  local g, rho0, p0 = gas.gamma, state.rho, state.p + (gas.p_inf or 0)
  local u0, c0 = state.velocity and state.velocity[1] or 0, math.sqrt(g * p0 / rho0)
  local function mass_flux(p) return math.sqrt(rho0 * ((g + 1) * p + (g - 1) * p0) / 2) end
  local function sound(p) return c0 * (p / p0) ^ ((g - 1) / (2 * g)) end

  local function velocity(p)
    return u0 + side * (p > p0 and (p - p0) / mass_flux(p) or 2 * (sound(p) - c0) / (g - 1))
  end

  local function sample(p, xi)
    local outward = side * (xi - u0)
    if outward >= (p > p0 and mass_flux(p) / rho0 or c0) then return rho0, u0, p0 end
    if p > p0 then return 1 / (1 / rho0 - (p - p0) / mass_flux(p) ^ 2), velocity(p), p end
    local c = math.max(sound(p), (2 * c0 + (g - 1) * outward) / (g + 1))
    p = p0 * (c / c0) ^ (2 * g / (g - 1))
    return rho0 * (p / p0) ^ (1 / g), velocity(p), p
  end
  return velocity, sample
end

--- The solution as a function of position and time, fit for a case's `initial` and `exact`.
---@param left GasState
---@param right GasState
---@param gas Gas
---@param jump? number where the states meet; 0 if absent
---@return fun(x: number, y: number, z: number, t: number): GasState
function riemann.solve(left, right, gas, jump)
  local left_velocity, left_sample = wave(left, -1, gas)
  local right_velocity, right_sample = wave(right, 1, gas)
  assert(left_velocity(0) > right_velocity(0), "these states open a vacuum")

  local low, high = 1e-100, 1e100
  for _ = 1, 100 do
    local p = math.sqrt(low * high)
    if left_velocity(p) > right_velocity(p) then low = p else high = p end
  end
  local contact = left_velocity(low)

  return function(x, _, _, t)
    x = x - (jump or 0)
    if t == 0 then return x <= 0 and left or right end
    local rho, u, p = (x / t <= contact and left_sample or right_sample)(low, x / t)
    return { rho = rho, p = p - (gas.p_inf or 0), velocity = { u, 0 } }
  end
end

return riemann
