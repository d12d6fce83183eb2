-- Every key and plugin parameter of the first release. Each case has an exact solution.
local cases = {}

local function box(dim)
  local z = dim == 3 or nil
  local lower, upper = { 0, 0, z and 0 }, { 1, 1, z and 1 }
  return { box = { lower = lower, upper = upper, cells = { 4, 3, z and 2 } } }
end

local function constant(value) return function() return value end end

local stream = { rho = 1.5, p = 2, velocity = { 0.5, 0 } }

function cases.stream()
  return {
    mesh = box(2), material = { eos = { "ideal", gamma = 1.4, cv = 2 }, p_ref = 10 },
    initial = stream, exact = stream,
    boundary = {
      xmin = { "inflow", velocity = constant { 0.5, 0 }, rho = 1.5 }, xmax = { "pressure", p = 2 },
      ymin = "slip", ymax = { "dirichlet", state = constant(stream) },
    },
    scheme = { flux = "hll", limiter = "mc", variables = "conservative", order = 2, c_alpha = 0.1,
      picard = 3, theta = 0.6, solver = "cg", tolerance = 1e-12 },
    time = { stop = 0.1, cfl = 0.4, acoustic_cfl = 2, max_dt = 0.02, max_steps = 100 },
    output = {
      every = 0.05, checkpoint_every = 1, report = true, forces = { "ymin", "xmax" },
      probes = { middle = { 0.5, 0.5 } },
      lines = { cut = { from = { 0, 0.5 }, to = { 1, 0.5 }, points = 5,
        reference = param("reference", "") } },
    },
  }
end

function cases.from_file()
  return {
    mesh = { file = param("mesh", "") },
    material = { eos = { "stiffened", gamma = 2, cv = 3, p_inf = 5 } },
    initial = stream, exact = stream,
    boundary = { xmin = "dirichlet", xmax = "outflow", default = "slip" },
    motion = { "prescribed", velocity = function(x) return { 0.2 * x * (1 - x), 0 } end },
    scheme = { flux = "rusanov", limiter = "minmod", order = 1, solver = "cholmod" },
    time = { stop = 0.1 },
    output = { report = false, tracers = { middle = { 0.5, 0.5, 0.5 } } },
  }
end

function cases.viscous()
  local walls = { "wall", velocity = { 0.5, 0 }, T = 2 / (0.4 * 1.5) }
  local mesh = box(2)
  mesh.periodic = { "x" }
  return {
    mesh = mesh,
    material = { eos = { "ideal", gamma = 1.4 }, rho0 = 1.5, T0 = 3, cs = 3, ch = 2, mu = 1e-3,
      kappa = 1e-3 },
    initial = stream, exact = stream, boundary = { default = walls },
    scheme = { limiter = "eno", cleaning = { A = 1, J = 1 }, variables = "primitive" },
    time = { stop = 0.1 },
    output = { report = false, probes = { middle = { 0.5, 0.5 } },
      fields = { "rho", "velocity", "p", "T", "A", "J", "mach", "vorticity", "stress", "von_mises",
        "heat_flux" } },
  }
end

-- Without heat waves the release still wrote J's columns.
function cases.maxwell()
  local state = { rho = 1000, p = 0, velocity = { 0.1, 0.2, 0.3 }, J = { 0, 0, 0 },
    A = { { 1, 0, 0 }, { 0, 1, 0 }, { 0, 0, 1 } } }
  local mesh = box(3)
  mesh.periodic = { "x", "y", "z" }
  return {
    mesh = mesh,
    material = { eos = { "stiffened", gamma = 4.4, rho0 = 1000, c0 = 1500, p0 = 1e5 }, p_ref = 1e5,
      rho0 = 1000, cs = 2, tau1 = 0.01, tau2 = 0.1 },
    initial = state, exact = state, motion = "lagrangian",
    scheme = { limiter = "none", solver = "auto" },
    time = { stop = 0.1 },
    output = { report = false, lines = { cut = { from = { 0, 0, 0 }, to = { 1, 1, 1 } } } },
  }
end

-- A block that moves as a whole, on a mesh that goes with it.
local function block(motion, top)
  local state, speed = { rho = 8930, p = 1e5, velocity = { 1, 0 } }, { 1, 0 }
  return {
    mesh = box(2),
    material = { rho0 = 8930, cs = 2000, eos = { "mie_gruneisen", rho0 = 8930, c0 = 3940, s = 1.49,
      gamma0 = 2, cv = 385, T0 = 290 } },
    initial = state, exact = state, motion = motion, gravity = { 0, 0 },
    boundary = { ymax = top, ymin = { "wall", mesh_velocity = speed },
      default = { "slip", mesh_velocity = constant(speed) } },
    time = { stop = 1e-4 },
    output = { report = false, fields = {}, tracers = { corner = { 1, 1 } } },
  }
end

function cases.free() return block({ "smoothed", zeta = 1 }, { "free_surface", p = 1e5 }) end

function cases.carried()
  return block("laplace", { "pressure", p = 1e5, mesh_velocity = { 1, 0 } })
end

local case = cases[param("case", "stream")]()
if param("disturbed", false) then -- which has no exact solution, but keeps every plugin busy
  local state = case.initial
  case.initial = function(x, y)
    local bump = 1 + 0.01 * math.sin(2 * math.pi * x) * math.sin(2 * math.pi * y)
    return { rho = state.rho * bump, p = state.p * bump, velocity = state.velocity }
  end
end
return case
