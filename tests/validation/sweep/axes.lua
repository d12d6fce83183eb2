-- The axes of the stability sweep. A feature joins it as one more option, or one more axis.
--
-- An option is { name, apply }. One option of each axis is applied, in the order of this file, to
-- the case and to `s`, which describes the steady state. `apply` returns false where the options
-- so far leave no steady state. A name that stands twice is drawn twice as often.
local axes = {}

local function axis(name, options) axes[#axes + 1] = { name = name, options = options } end

local function choices(values, apply)
  local options = {}
  for n, value in ipairs(values) do
    options[n] = { tostring(value), function(s, case) return apply(value, s, case) end }
  end
  return options
end

axis("dim", choices({ 2, 2, 3 }, function(dim, s)
  s.dim, s.cells = dim, dim == 2 and { 10, 8 } or { 4, 3, 3 }
  s.upper = dim == 2 and { 1, 0.8 } or { 1, 0.75, 0.75 }
end))

local function flatten(s, aspect) s.upper[2], s.is_flat = s.upper[2] / aspect, true end

axis("mesh", {
  { "box", function() end },
  { "irregular", function(s) s.is_irregular = true end },
  { "irregular_flat_30", function(s) s.is_irregular = true; flatten(s, 30) end },
  { "flat_1000", function(s) flatten(s, 1000) end },
})

-- The stream runs along x. At rest, `pace` is the Mach number that scales the noise and the step.
axis("mach", choices({ 0, 0, 0.001, 0.03, 0.3, 0.9, 3, 20 }, function(mach, s)
  s.mach, s.pace = mach, mach > 0 and mach or 0.003
end))

local function material(s, case, rho, c, eos)
  s.rho, s.c, s.speed, s.velocity = rho, c, s.pace * c, { s.mach * c, 0, 0 }
  case.material = { eos = eos, p_ref = 1e5, rho0 = rho, T0 = 300 }
  return case.material
end

local function air(s, case)
  s.is_gas = true
  local rho = 1e5 / (287 * 300)
  return material(s, case, rho, math.sqrt(1.4e5 / rho), { "ideal", gamma = 1.4, cv = 717.5 })
end

local function water(s, case)
  return material(s, case, 1000, 1500,
    { "stiffened", gamma = 4.4, cv = 1816, rho0 = 1000, c0 = 1500, p0 = 1e5 })
end

local function copper(s, case)
  return material(s, case, 8930, 3940,
    { "mie_gruneisen", rho0 = 8930, c0 = 3940, s = 1.49, gamma0 = 2, cv = 385 })
end

local function make_viscous(s, constants, reynolds)
  constants.cs, constants.mu = 3.2 * s.speed, s.rho * s.speed / reynolds
  return constants
end

local function liquid(s, case)
  return material(s, case, 1000, 1500,
    { "liquid", rho0 = 1000, T0 = 300, c0 = 1500, beta = 2.75e-4, cp = 4181 })
end

local function make_diffusive(s, constants, reynolds, kappa_by_mu)
  constants.mu = s.rho * s.speed / reynolds
  constants.kappa = kappa_by_mu * constants.mu
  return constants
end

local function make_elastic(s, case, waves)
  copper(s, case).cs, case.scheme.waves, s.is_solid = 2300, waves, true
  s.speed = math.max(s.speed, 2300)
  return s.mach < 1
end

axis("material", {
  { "air", air },
  { "air", air },
  { "water", function(s, case) return water(s, case) and s.mach < 1 end },
  { "mie_gruneisen", function(s, case) return copper(s, case) and s.mach < 1 end },
  { "viscous_air", function(s, case) make_viscous(s, air(s, case), 1e5) end },
  { "viscous_water", function(s, case)
    return make_viscous(s, water(s, case), 100) and s.mach < 0.1
  end },
  { "conducting_air", function(s, case)
    local constants = make_viscous(s, air(s, case), 1000)
    constants.ch, constants.kappa = constants.cs * math.sqrt(717.5 / 300), 1400 * constants.mu
  end },
  { "fourier_air", function(s, case) make_diffusive(s, air(s, case), 1000, 1400) end },
  { "fourier_liquid", function(s, case)
    return make_diffusive(s, liquid(s, case), 30, 600) and s.mach < 0.1
  end },
  { "creeping_liquid", function(s, case)
    return make_diffusive(s, liquid(s, case), 1e-3, 4) and s.mach < 0.01
  end },
  { "still_conductor", function(s, case) -- stiff conduction, and no viscosity to calm the flow
    make_diffusive(s, air(s, case), 0.01, 1400).mu = nil
    return s.mach < 0.01
  end },
  { "solid", make_elastic },
  { "explicit_solid", function(s, case) return make_elastic(s, case, "explicit") end },
  { "rubber", function(s, case)
    local constants = material(s, case, 1100, 1.74e5)
    constants.E, constants.nu, s.is_solid, s.speed = 1e7, 0.5, true, 55
    return s.mach == 0
  end },
})

-- A duct between two conditions. "inflow" gets the stream's velocity, at either end.
local function duct(inlet, outlet)
  local function condition(s, name)
    local heating = 1 + 0.2 * s.mach ^ 2
    return name == "inflow" and { name, velocity = s.velocity }
      or name == "reservoir" and { name, p = 1e5 * (heating ^ 3.5 - 1), T = 300 * heating }
      or name
  end
  return { inlet .. "_to_" .. outlet, function(s, case)
    case.boundary = { xmin = condition(s, inlet), xmax = condition(s, outlet), default = "slip" }
    s.is_open = true
    return not s.is_solid and (inlet ~= "reservoir" or s.is_gas)
  end }
end

-- One condition on all sides, which the stream crosses at an angle.
local function surround(name)
  return { name, function(s, case)
    case.boundary, s.is_open = { default = name }, true
    s.velocity = { 0.96 * s.velocity[1], 0.28 * s.velocity[1], 0 }
    return not s.is_solid
  end }
end

local function tank(name, top, sides)
  return { name, function(s, case)
    case.boundary, s.has_floor = { ymax = top, default = sides }, true
    s.is_free = top == "free_surface"
    return s.mach == 0 and not (s.is_solid and top == "pressure")
  end }
end

axis("boundary", {
  { "periodic", function(s, case)
    case.mesh.periodic = { "x", "y", s.dim == 3 and "z" or nil }
  end },
  { "periodic_diagonal", function(s, case)
    case.mesh.periodic = { "x", "y", s.dim == 3 and "z" or nil }
    local part = s.velocity[1] / math.sqrt(s.dim)
    s.velocity = { part, part, s.dim == 3 and part or 0 }
    return s.mach > 0 and not s.is_flat
  end },
  { "slip", function(s, case)
    case.mesh.periodic, case.boundary, s.has_floor = { "x" }, { default = "slip" }, true
  end },
  { "sliding_wall", function(s, case)
    case.mesh.periodic = { "x" }
    local T = case.material.kappa and 300
    case.boundary = { default = { "wall", velocity = s.velocity, T = T } }
    return (case.material.cs or case.material.mu) ~= nil
  end },
  tank("closed_slip", "slip", "slip"),
  tank("closed_wall", "wall", "wall"),
  tank("open_tank", "pressure", "slip"),
  tank("free_surface", "free_surface", "slip"),
  duct("inflow", "pressure"),
  duct("pressure", "pressure"),
  duct("pressure", "inflow"),
  duct("dirichlet", "outflow"),
  duct("dirichlet", "pressure"),
  duct("outflow", "outflow"),
  duct("reservoir", "pressure"),
  surround("dirichlet"),
  surround("farfield"),
})

local function follows_material(s) return s.mach == 0 or not s.is_open end

local function fixed(s) return not s.is_free end

axis("motion", {
  { "fixed", fixed },
  { "fixed", fixed },
  { "prescribed", function(s, case) -- the vertices sway by 2% of the box, at a tenth of the pace
    local sin, pi, width, height, speed = math.sin, math.pi, s.upper[1], s.upper[2], s.speed
    case.motion = { "prescribed", velocity = function(x, y, _, t)
      local sway = 0.1 * speed * math.cos(5 * speed * t) * sin(2 * pi * x) * sin(pi * y / height)
      return { sway * width, sway * height }
    end }
    s.sways = true
    return not s.is_free
  end },
  { "smoothed", function(s, case)
    case.motion = { "smoothed", zeta = 0.1 * s.speed }
    return follows_material(s)
  end },
  { "lagrangian", function(s, case)
    case.motion = "lagrangian"
    return follows_material(s)
  end },
})

axis("limiter", choices({ "mc", "mc", "mc", "minmod", "eno", "none" }, function(name, _, case)
  case.scheme.limiter = name
end))

local function setting(name, key, value)
  return { name, function(_, case) case.scheme[key] = value end }
end

axis("scheme", {
  { "default", function() end },
  { "default", function() end },
  { "default", function() end },
  setting("hll", "flux", "hll"),
  setting("theta_0.5", "theta", 0.5),
  setting("theta_0.7", "theta", 0.7),
  setting("order_1", "order", 1),
  setting("conservative", "variables", "conservative"),
  { "cleaning", function(s, case)
    case.scheme.cleaning = { A = 3 * s.speed, J = case.material.ch and 3 * s.speed }
    return case.material.cs ~= nil
  end },
})

-- A stratified state is steady only on a mesh that stays, or goes with the material.
local function can_stratify(s, case) return s.has_floor and not (s.sways or case.material.kappa) end

axis("load", {
  { "none", function() end },
  { "none", function() end },
  { "scalar", function(s, case) case.scalars, s.has_scalar = { dye = {} }, true end },
  { "diffusing_scalar", function(s, case)
    local thinnest = s.upper[2] / s.cells[2]
    case.scalars, s.has_scalar = { dye = { diffusivity = 0.1 * s.speed * thinnest } }, true
  end },
  { "sponge", function(s, case)
    local state = { rho = s.rho, p = 0, velocity = s.velocity }
    case.sources = { { "sponge", state = state, rate = function(x)
      return x > 0.7 and 20 * s.speed or 0
    end } }
  end },
  { "force_against_damping", function(s, case)
    local rate = 0.01 * s.speed
    local force = { rate * s.rho * s.velocity[1], rate * s.rho * s.velocity[2] }
    case.sources = { { "force", value = force }, { "damping", rate = rate } }
  end },
  { "gravity", function(s, case) -- a liquid, whose pressure is linear
    case.gravity, s.neutral_gravity = { 0, -9.81 }, 9.81
    function s.stratified(y) return s.rho, 9.81 * s.rho * (s.upper[2] - y) end
    return can_stratify(s, case) and not s.is_gas and s.mach == 0
  end },
  { "background", function(s, case) -- an isothermal gas, a fifth of its scale height deep
    local height = 5 * s.upper[1]
    case.gravity, s.has_background = { 0, -287 * 300 / height }, true
    s.is_inexact = s.mach > 0 -- a wind mixes it, so noise is measured against a run without
    function s.stratified(y)
      local rise = math.exp((s.upper[2] - y) / height)
      return s.rho * rise, 1e5 * (rise - 1)
    end
    return can_stratify(s, case) and s.is_gas and not case.motion
  end },
})

return axes
