-- The scheme must not grow noise, and must survive the hard cases of the literature.
local t = require "harness"

local NOISE = [[
local dim, u, n = param("dim", 2), param("u", 1.0), param("dim", 2) == 2 and 12 or 4
local function state(size)
  local function noise() return size * (math.random() - 0.5) end
  return {
    rho = 1 + noise(), p = 1 + noise(),
    velocity = { u + noise(), 0.3 * u + noise(), dim == 3 and noise() or 0 },
  }
end
local box, periodic = { lower = {}, upper = {}, cells = {} }, {}
for k = 1, dim do
  box.lower[k], box.upper[k], box.cells[k], periodic[k] = 0, 1, n, ("xyz"):sub(k, k)
end
return {
  mesh = { box = box, periodic = periodic },
  material = {
    eos = { "ideal", gamma = 1.4, cv = 1 },
    p_ref = param("p_ref", 0.0), cs = param("cs", 0.0), ch = param("ch", 0.0),
  },
  initial = function() return state(1e-9) end,
  exact = state(0),
  scheme = {
    limiter = param("limiter", "mc"), flux = param("flux", "rusanov"), theta = param("theta", 1.0),
    order = param("order", 2), variables = param("variables", "primitive"),
    cleaning = { A = param("cleaning", 0.0), J = param("cleaning", 0.0) },
  },
  time = { stop = 1e3, max_steps = 1000 },
  output = { fields = {}, report = false },
}
]]

for name, params in pairs {
  ["a gas in 3D"] = { dim = 3 },
  ["a gas in 3D with eno"] = { dim = 3, limiter = "eno" },
  ["supersonic flow"] = { u = 10 },
  ["low Mach flow in 3D"] = { dim = 3, p_ref = 1e4 },
  ["the hll flux"] = { flux = "hll", cs = 1 },
  ["fast cleaning"] = { cs = 1, u = 0.1, cleaning = 100 },
  ["fast cleaning in 3D"] = { dim = 3, cs = 1, u = 0.1, cleaning = 100 },
  ["first order"] = { order = 1 },
  ["conservative limiting"] = { variables = "conservative" },
  ["theta = 0.5"] = { theta = 0.5, p_ref = 100 },
  ["a moving solid with heat waves"] = { cs = 1, ch = 1, limiter = "none" },
} do
  t.test("noise does not grow in " .. name, function()
    local errors = t.run(NOISE, params):expect(0):summary().errors
    t.at_most(errors.rho.l2, 1e-9, "rho")
    t.at_most(errors.momentum.l2, 1e-8, "momentum")
  end)
end

local function gas_case(text)
  return ([[
local case = {
  mesh = { box = { lower = { 0, 0 }, upper = { 1, 1 }, cells = { 48, 48 } } },
  material = { eos = { "ideal", gamma = 1.4, cv = 1 } },
  boundary = { default = "slip" },
  output = {
    fields = {}, report = false,
    lines = { cut = { from = { 0, 0 }, to = { 1, 0 }, points = 401 } },
  },
}
%s
return case]]):format(text)
end

local function place_of_peak(cut, name)
  local best = 1
  for i = 1, #cut do if cut[name][i] > cut[name][best] then best = i end end
  return cut.x[best]
end

t.test("Sedov's blast stands where the similarity solution has it", function()
  local run = t.run(gas_case [[
case.initial = function(x, y) return { rho = 1, p = x * x + y * y < 0.06 ^ 2 and 30 or 1e-6 } end
case.time = { stop = 0.7 }]]):expect(0)
  -- In a plane, with gamma = 1.4: R = (E t^2 / (0.984 rho))^(1/4). The box holds a quarter.
  local energy = 4 * run:summary().totals.energy.initial
  t.near(place_of_peak(run:csv("cut"), "rho"), (energy * 0.7 ^ 2 / 0.984) ^ 0.25, 0.04)
end)

t.test("Noh's implosion reaches the exact pressure", function()
  local cut = t.run(gas_case [[
local function inward(x, y, _, time)
  local r = math.sqrt(x * x + y * y) + 1e-12
  return { rho = 1 + time / r, p = 1e-6, velocity = { -x / r, -y / r } }
end
case.material.eos.gamma, case.initial, case.time = 5 / 3, inward, { stop = 0.9 }
case.boundary = { xmin = "slip", ymin = "slip", default = { "dirichlet", state = inward } }
]]):expect(0):csv("cut")
  t.near(cut.p[61], 16 / 3, 0.5, "p at r = 0.15")
end)

t.test("two streams part almost to vacuum, and leave through outflows", function()
  local cut = t.run(gas_case [[
case.mesh.box = { lower = { 0, 0 }, upper = { 1, 0.01 }, cells = { 200, 2 } }
case.initial = function(x)
  return { rho = 1, p = 0.4, velocity = { x < 0.5 and -3.5 or 3.5, 0 } }
end
case.boundary.xmin, case.boundary.xmax, case.time = "outflow", "outflow", { stop = 0.15 }
]]):expect(0):csv("cut")
  -- In the fan, u = (u0 (gamma - 1)/2 - c0 + x/t) 2/(gamma + 1).
  t.near(cut.u[361], (0.7 - math.sqrt(0.56) + 0.4 / 0.15) / 1.2, 0.06, "u at x = 0.9")
end)

t.test("a bubble of a thousandth of the density rises", function()
  local summary = t.run(gas_case [[
case.mesh.box.cells, case.material.p_ref, case.gravity = { 32, 32 }, 1e6, { 0, -10 }
case.initial = function(x, y)
  return { rho = (x - 0.5) ^ 2 + (y - 0.4) ^ 2 < 0.04 and 1 or 1000, p = 1e4 * (1 - y) }
end
case.time = { stop = 0.1 }]]):expect(0):summary()
  t.at_most(summary.totals.momentum.final[2], -50, "the liquid's momentum")
  t.at_least(summary.range.rho.min, 0.7)
  t.at_most(summary.range.rho.max, 1020)
end)

t.test("a run that cannot go on ends with status 3, the place and a last frame", function()
  local run = t.run(gas_case [[
case.material.eos = { "stiffened", gamma = 2, p_inf = 1, cv = 1 }
case.mesh.box.cells, case.output.fields, case.initial = { 8, 8 }, nil, { rho = 1, p = 1 }
case.boundary.xmin = { "inflow", velocity = function(_, _, _, t)
  return { -1 / (0.5 - t) ^ 3, 0 }
end }
case.time = { stop = 1 }]]):expect(3, "at t = ")
  t.equal(run:summary().status, "failed")
  t.contains(run:read("fields.pvd"), ".vtu")
end)

t.test("the vector paths agree to round-off", function()
  for _, params in ipairs { -- each mesh has several blocks
    { n = 21, material = "viscous" }, { dim = 3, n = 6, material = "viscous" },
    { n = 43, sides = "periodic" }, { dim = 3, n = 7 },
  } do
    params.stop = 0.05
    local widest = t.run("closed_box", params):expect(0):csv("diagonal")
    for _, path in ipairs { "plain", "avx2" } do
      local run = t.run("closed_box", params, { env = { PANTA_SIMD = path } })
      if not run.stderr:find("cannot run here") then
        local cut = run:expect(0):csv("diagonal")
        for _, name in ipairs(cut.names) do
          for i = 1, #cut do t.near(cut[name][i], widest[name][i], 1e-11, path .. " " .. name) end
        end
      end
    end
  end
end)

-- The sweep's meshes are too small for these ripples, and its periodic streams follow an axis.
t.test("noise fades in a slow stream, whichever way it crosses a box's diagonals", function()
  for _, way in ipairs { { 12, 12, u = "1, 1" }, { 12, 12, u = "1, 0.4" }, { 12, 4, u = "1, 0" },
    { 6, 6, 6, u = "1, 1, 1" }, { 6, 6, 6, u = "1, 0, 0" } } do
    local errors = t.run(([[
      local dim, stream = %d, { rho = 1, p = 0, velocity = { %s } }
      local z, u = dim == 3 or nil, stream.velocity
      return {
        mesh = { periodic = { "x", "y", z and "z" },
          box = { lower = { 0, 0, z and 0 }, upper = { 1, 1, z and 1 }, cells = { %s } } },
        material = { eos = { "ideal", gamma = 1.4 }, p_ref = 1e6 },
        initial = function(x, y, h)
          local noise = 1e-8 * math.sin(1e4 * x * y + 777 * x + 313 * h * y)
          return { rho = 1, p = 0, velocity = { u[1] + noise, u[2], u[3] } }
        end,
        exact = stream, time = { stop = 1e3, max_steps = 400 },
        output = { report = false, fields = {} },
      }]]):format(#way, way.u, table.concat(way, ", "))):expect(0):summary().errors
    t.at_most(errors.momentum.l2, 2e-9, way.u)
  end
end)

t.finish()
