-- Short runs of every feature, on awkward sizes and on every vector path. They are here for the
-- sanitizers of .ci/run, which lowers SIZE_STRIDE: a feature takes one of so many sizes.
local t = require "harness"

-- Boxes whose elements are fewer than a batch, or lie around the multiples of a group (8), a chunk
-- (32) or a block (512, 1024). A lone number is a chain of so many elements, which may be odd.
local SIZES = {
  [2] = { { 1, 1 }, { 3, 1 }, { 2, 2 }, { 5, 1 }, { 5, 3 }, { 4, 4 }, { 17, 1 }, { 11, 3 },
    { 9, 9 }, { 17, 15 }, { 16, 16 }, { 73, 7 }, { 32, 16 }, { 27, 19 }, { 41, 25 },
    1, 7, 9, 31, 33, 513, 1025 },
  [3] = { { 1, 1, 1 }, { 2, 2, 1 }, { 5, 1, 1 }, { 3, 2, 1 }, { 4, 2, 2 }, { 17, 5, 1 },
    { 43, 2, 1 }, { 17, 5, 2 }, { 19, 3, 3 }, { 8, 8, 4 },
    1, 7, 9, 15, 17, 31, 33, 511, 513, 1025 },
}

local CASE = [[
local dim, sin = %d, math.sin
local function wave(x, y, z) return 0.05 * sin(5 * x + 3 * y + 2 * z) end
local function drift(x, y, z, t) return { wave(x, y, z + t), wave(y, x, z), (dim - 2) * 0.02 } end
local function state(x, y, z)
  return { rho = 1 + wave(x, y, z), p = 1 + wave(y, x, z), velocity = drift(x, y, z, 0) }
end
local case = {
  mesh = %s, material = { eos = { "ideal", gamma = 1.4 } }, initial = state, exact = state,
  boundary = { default = "slip" }, scheme = { tolerance = 1e-13 },
  time = { stop = 1, max_dt = 0.002, max_steps = param("steps", 3) },
  output = { report = false, fields = {} },
}
local material, scheme, boundary = case.material, case.scheme, case.boundary
local function viscous()
  material.cs, material.ch, material.mu, material.kappa = 1, 1, 0.01, 0.01
end
local function dyed()
  case.scalars = { dye = { diffusivity = 0.01 }, salt = {} }
  function case.initial(...)
    local here = state(...)
    here.scalars = { dye = 0.5 + wave(...) }
    return here
  end
end
%s
return case
]]

-- { name, changes }. `open` ones do not keep their mass, and `box` ones need a box's sides.
local FEATURES = {
  { "a gas", "" },
  { "a slow gas", 'material.p_ref, scheme.solver, scheme.limiter = 1e4, "cholmod", "none"' },
  { "a shock", [[scheme.flux, scheme.variables = "hll", "conservative"
    function case.initial(x) return x < 0.6 and { rho = 1, p = 1 } or { rho = 4, p = 99 } end]] },
  { "first order", "scheme.order, scheme.theta, scheme.picard = 1, 0.5, 3" },
  { "a nonlinear equation of state", [[scheme.limiter = "minmod"
    material.eos = { "mie_gruneisen", rho0 = 1, c0 = 3, s = 1.5, gamma0 = 2, cv = 1 }]] },
  { "a solid", 'material.cs, scheme.limiter = 1, "eno"' },
  { "a metal that yields",
    'material.cs, material.rheology = 1, { "johnson_cook", A = 1e-3, B = 1, n = 0.3, C = 0.1 }' },
  { "a viscous gas", 'material.cs, material.mu, boundary.default = 1, 0.01, "wall"' },
  { "a conducting gas", 'viscous() boundary.default = { "wall", T = 2.4, velocity = drift }' },
  { "viscosity and conduction", [[material.mu, material.kappa, material.p_ref = 1, 1, 100
    boundary.default = { "wall", T = 100, velocity = drift }]] },
  { "creeping flow", open = true, box = true, [[dyed() material.p_ref = 1e6
    material.rheology, material.kappa = { "power_law", K = 100, n = 1.2 }, 1e3
    case.scalars.dye.diffusivity, scheme.solver = 100, "cholmod"
    boundary.xmin, boundary.xmax = { "inflow", velocity = drift }, { "pressure", p = 1 }]] },
  { "a viscous free surface", [[material.mu, material.kappa, case.motion = 0.1, 0.1, "lagrangian"
    boundary.default = { "free_surface", p = 1 }]] },
  { "cleaning", "material.cs, material.ch, scheme.cleaning = 1, 1, { A = 1, J = 1 }" },
  { "cleaning in a viscous gas", "viscous() scheme.cleaning = { A = 1, J = 1 }" },
  { "gravity", "case.gravity = { 0, -1 }" },
  { "periodic sides", box = true, [[viscous() case.boundary = nil
    case.mesh.periodic = { "x", "y", dim == 3 and "z" or nil }]] },
  { "dirichlet", open = true, 'viscous() boundary.default = { "dirichlet", state = state }' },
  { "outflow", open = true, 'boundary.default = "outflow"' },
  { "inflow and pressure", open = true, box = true, [[material.p_ref = 100
    boundary.xmin, boundary.xmax = { "inflow", velocity = drift }, { "pressure", p = 1 }]] },
  { "a reservoir", open = true, 'boundary.default = { "reservoir", p = 1.1, T = 2.5 }' },
  { "a far field", open = true, 'dyed() boundary.default = "farfield"' },
  { "a supersonic stream", open = true, [[case.initial = { rho = 1, p = 1, velocity = { 3, 1 } }
    boundary.default = { "pressure", p = 1.1, rho = 1 }]] },
  { "lagrangian motion", 'case.motion, material.cs = "lagrangian", 1' },
  { "smoothed motion", 'case.motion = { "smoothed", zeta = 1 }' },
  { "prescribed motion", 'viscous() case.motion = { "prescribed", velocity = drift }' },
  { "a piston", box = true,
    'case.motion, boundary.xmin = "laplace", { "slip", mesh_velocity = { 0.1, 0 } }' },
  { "a free surface", [[viscous() case.motion, case.gravity = "lagrangian", { 0, -1 }
    boundary.default = { "free_surface", p = 1 }]] },
  { "scalars", "dyed()" },
  { "scalars in a slow gas on a moving mesh", open = true, [[dyed() material.p_ref = 1e4
    case.motion, boundary.default = { "prescribed", velocity = drift }, "dirichlet"]] },
  { "sources", open = true, [[viscous() dyed()
    case.sources = { { "force", value = drift }, { "heat", value = wave }, { "damping", rate = 1 },
      { "sponge", rate = 1, state = state }, { "mass", value = wave },
      { "scalar", name = "salt", value = 1 } }]] },
  { "every output", box = true, [[viscous() dyed()
    local inside = { 0.01, 0.02, dim == 3 and 0.03 or nil }
    case.output = { probes = { a = inside }, tracers = { a = inside }, forces = { "xmin" },
      lines = { cut = { from = { 0, 0, 0 }, to = inside } }, report = false,
      fields = { "rho", "velocity", "p", "T", "A", "J", "mach", "vorticity", "stress" } }]] },
}

-- A strip of triangles, or Boerdijk's helix of tetrahedra: each element adds one point.
local function write_chain(dim, count)
  local lines = { "NDIME= " .. dim, "NELEM= " .. count }
  for e = 0, count - 1 do
    lines[#lines + 1] = dim == 2 and ("5 %d %d %d"):format(e, e + 1, e + 2)
      or ("10 %d %d %d %d"):format(e, e + 1, e + 2, e + 3)
  end
  lines[#lines + 1] = "NPOIN= " .. count + dim
  for n = 0, count + dim - 1 do
    local turn = n * math.acos(-2 / 3)
    lines[#lines + 1] = dim == 2 and ("%g %g"):format(n / 8, n % 2 / 4)
      or ("%g %g %g"):format(n / 12, math.cos(turn) / 8, math.sin(turn) / 8)
  end
  return ("{ file = %q }"):format(t.write("chain.su2", table.concat(lines, "\n") .. "\nNMARK= 0\n"))
end

local function case_of(feature, dim, size)
  local mesh = type(size) == "number" and write_chain(dim, size)
  if not mesh then
    local upper = table.concat(size, " / 4, ") .. " / 4"
    mesh = ("{ box = { lower = { 0, 0%s }, upper = { %s }, cells = { %s } } }")
      :format(dim == 3 and ", 0" or "", upper, table.concat(size, ", "))
  end
  return CASE:format(dim, mesh, feature[2])
end

local function expect_same(feature, summary, first, what)
  local mass = summary.totals.mass
  if not feature.open then t.near(mass.final / mass.initial, 1, 1e-12, "mass, " .. what) end
  local function norm(errors, name) return (errors[name] or errors.scalars[name]).l2 end
  for _, name in ipairs { "rho", "momentum", "energy", "p", summary.errors.scalars and "dye" } do
    local wanted = norm(first.errors, name)
    t.near(norm(summary.errors, name), wanted, 1e-7 * wanted + 1e-11, name .. ", " .. what)
  end
end

local absent_paths = {}

local function run_on_every_path(feature, dim, size)
  local case, first = case_of(feature, dim, size), nil
  for _, path in ipairs { "plain", "avx2", "avx512" } do
    local run = not absent_paths[path] and t.run(case, nil, { env = { PANTA_SIMD = path } })
    if run and path ~= "plain" and run.stderr:find("cannot run here") then
      absent_paths[path] = true
    elseif run then
      local summary = run:expect(0):summary()
      first = first or summary
      local what = ("%s, %d elements in %dD"):format(path, first.elements, dim)
      expect_same(feature, summary, first, what)
    end
  end
end

-- Each feature begins its turn at another size.
local stride = tonumber(os.getenv("SIZE_STRIDE")) or 11
for number, feature in ipairs(FEATURES) do
  t.test(feature[1] .. " on awkward sizes, with the same result on every vector path", function()
    for dim = 2, 3 do
      for n = 1 + number % stride, #SIZES[dim], stride do
        local size = SIZES[dim][n]
        if not feature.box or type(size) == "table" then run_on_every_path(feature, dim, size) end
      end
    end
  end)
end

local MANY = { "many features", [[viscous() dyed()
  scheme.cleaning, case.gravity = { A = 1, J = 1 }, { 0, -1 }
  case.sources = { { "heat", value = wave } }
  case.motion, boundary.ymax = { "smoothed", zeta = 1 }, { "free_surface", p = 1 }
  boundary.xmax, case.output.report = { "pressure", p = 1 }, param("report", false)
  case.output.average_from, case.output.moments = 0, { xmax = { 0, 0, 0 } }
  case.output.surfaces, case.output.fluxes = { "xmax" }, { "xmax" }]], open = true }

for _, way in ipairs {
  { "across a restart", { out = "a", "--restart" } }, { "on two threads", { threads = 2 } },
  { "on three ranks", { ranks = 3, env = { ASAN_OPTIONS = "detect_leaks=0" } } }, -- Open MPI leaks
} do
  t.test("many features at once give the same result " .. way[1], function()
    for _, size in ipairs { { 41, 25 }, { 5, 3, 3 } } do
      local case = case_of(MANY, #size, size)
      t.run(case, { steps = 1, report = way[2].out ~= nil }, { out = "a" }):expect(0)
      expect_same(MANY, t.run(case, nil, way[2]):expect(0):summary(), t.run(case):summary(), way[1])
    end
  end)
end

t.test("every vector path has run", function()
  if next(absent_paths) then t.skip("this build or machine has no " .. next(absent_paths)) end
  t.equal(t.run(case_of(FEATURES[1], 2, 1)):expect(0):summary().vector_path, "avx512")
end)

t.finish()
