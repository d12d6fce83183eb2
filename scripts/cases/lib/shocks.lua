-- Exact solutions with shocks, in an ideal gas.
local shocks = {}

--- The ratios across a shock whose normal Mach number is `mach`.
---@return number rho
---@return number p
function shocks.normal(gamma, mach)
  local square = mach * mach
  return (gamma + 1) * square / ((gamma - 1) * square + 2),
    (2 * gamma * square - gamma + 1) / (gamma + 1)
end

--- The angle of the weak shock that turns a stream by `turn`; both in radians.
function shocks.oblique_angle(gamma, mach, turn)
  local angle = math.asin(1 / mach)
  for _ = 1, 200 do -- tan(angle - turn) / tan(angle) = rho1 / rho2, approached from below
    local ratio = shocks.normal(gamma, mach * math.sin(angle))
    angle = turn + math.atan(math.tan(angle) / ratio)
  end
  return angle
end

--- Rayleigh's pitot pressure, over that of the stream.
function shocks.pitot(gamma, mach)
  local rho, p = shocks.normal(gamma, mach)
  local mach_behind_squared = mach * mach / (rho * p)
  return p * (1 + (gamma - 1) / 2 * mach_behind_squared) ^ (gamma / (gamma - 1))
end

--- Sedov's cylindrical blast, integrated inward from the shock at R, whose speed is D. Returns the
--- columns x = r / R, u / D, rho / rho0 and p / (rho0 D^2), and alpha in E = alpha rho0 R^4 / t^2.
function shocks.sedov(gamma)
  local function slopes(x, u, rho, p)
    local drift, heat = u - x, p / rho
    local du = (drift * u - heat * (2 - gamma * u / x)) / (drift * drift - gamma * heat)
    local expansion = du + u / x
    return du, -rho * expansion / drift, p * (2 - gamma * expansion) / drift
  end
  local steps, core = 20000, 0.4
  local profile, alpha, h = { x = {}, u = {}, rho = {}, p = {} }, 0, 1 / steps
  local u, rho, p = 2 / (gamma + 1), (gamma + 1) / (gamma - 1), 2 / (gamma + 1)
  for n = steps, 1, -1 do
    local x = n * h
    profile.x[n], profile.u[n], profile.rho[n], profile.p[n] = x, u, rho, p
    alpha = alpha + (n == steps and 0.5 or 1) * (rho * u * u / 2 + p / (gamma - 1)) * x * h
    if x > core then -- the midpoint rule
      local du, drho, dp = slopes(x, u, rho, p)
      du, drho, dp = slopes(x - h / 2, u - h / 2 * du, rho - h / 2 * drho, p - h / 2 * dp)
      u, rho, p = u - h * du, rho - h * drho, p - h * dp
    else -- the hot core has a uniform pressure, and the equations are stiff there
      u, rho = u * (1 - h / x), rho * (1 - h / x) ^ (2 / (gamma - 1))
    end
  end
  return profile, alpha * math.pi / 2
end

return shocks
