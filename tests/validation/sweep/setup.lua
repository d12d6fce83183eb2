-- From one option of each axis to a case.
local axes = require "axes"

local setup = { axes = axes, NOISE = 1e-7 }

-- `choice` gives each axis's option by name. Returns the state's description and the case without
-- mesh and states, or nothing if the options do not go together.
function setup.combine(choice)
  local s = { is_gas = false, has_floor = false }
  local case = { mesh = {}, scheme = {}, time = {} }
  for _, axis in ipairs(axes) do
    local apply
    for _, option in ipairs(axis.options) do
      if option[1] == choice[axis.name] then apply = option[2] end
    end
    assert(apply, ("%s has no option %s"):format(axis.name, choice[axis.name]))
    if apply(s, case) == false then return end
  end
  return s, case
end

function setup.volume(s) return s.upper[1] * s.upper[2] * (s.upper[3] or 1) end

-- The largest error of a finished run, in units of what the noise in the velocity may cause. In a
-- liquid of one density, nothing holds back what is a little lighter: it gains g t of momentum.
function setup.growth(s, errors, time)
  local compression, buoyancy = math.max(1, s.mach), (s.neutral_gravity or 0) * time * errors.rho.l2
  return math.max(errors.rho.l2 / (s.rho * compression),
    (errors.momentum.l2 - buoyancy) / (s.rho * s.speed * compression),
    errors.p.l2 / (s.rho * s.speed * s.c)) / (math.sqrt(setup.volume(s)) * setup.NOISE)
end

return setup
