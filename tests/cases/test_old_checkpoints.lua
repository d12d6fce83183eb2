-- Every release must open the checkpoints of format 1. Those in checkpoints/ were written by the
-- first release, from the cases below with fresh=true, and are never to be written again.
local t = require "harness"

-- Without fresh=true the initial state is another one, so all that is right comes from the file.
local case = [[
local kind, fresh = param("kind", "drifting"), param("fresh", false)
local function drifting(x, y, _, time)
  local u, v = 0.3, 0.2
  x, y = x - u * time, y - v * time
  return { rho = 1 + 0.2 * x + 0.1 * y, p = 1, velocity = { u, v } }
end
local function strained(x, y, z)
  local wave = math.sin(2 * math.pi * x)
  local A = { { 1.1, 0.02 * y, 0.03 * z }, { 0.04 * z, 1, 0.05 * wave }, { 0.06 * y, 0.07, 0.9 } }
  local det = 0
  for i = 0, 2 do
    local j, k = (i + 1) % 3 + 1, (i + 2) % 3 + 1
    det = det + A[1][i + 1] * (A[2][j] * A[3][k] - A[2][k] * A[3][j])
  end
  local tent = math.min(3 * x, 1.5 * (1 - x)) -- linear in each element
  return { rho = det, p = 1 + 0.1 * tent + 0.2 * y + 0.3 * z, A = A,
    velocity = { 0.1 * y, 0.2 * z, 0.1 * wave }, J = { 0.01 * z, 0.02 * wave, 0.03 * y } }
end
local z, exact = kind == "strained" or nil, kind == "strained" and strained or drifting
return {
  mesh = { box = { lower = { 0, 0, z and 0 }, upper = { 1, 1, z and 1 },
    cells = { 3, 2, z and 1 } }, periodic = { z and "x" } },
  material = { eos = { "ideal", gamma = 1.4, cv = 2.5 }, p_ref = 2, cs = z and 1 or 1e-9,
    ch = z and 0.5 or 1e-9, tau1 = 0.1, tau2 = 0.2 },
  initial = fresh and exact or { rho = 1, p = 1 },
  exact = exact,
  boundary = { default = { "free_surface", p = 1 } },
  motion = { "smoothed", zeta = 1 },
  scheme = { cleaning = { A = 1e-9, J = 1e-9 }, limiter = "none", tolerance = 1e-13,
    solver = "cholmod" },
  time = { stop = param("stop", 0), max_dt = 0.05 },
  output = { fields = {}, report = false, tracers = { corner = { 1, 1, z and 1 } },
    probes = { node = { 1 / 9, 1 / 3, z and 0 } } },
}
]]

local function resume(kind, stop, text)
  local out = kind .. stop
  t.write(out .. "/checkpoint_00000000.h5",
    t.read(("%s/tests/cases/checkpoints/%s.h5"):format(t.source, kind)))
  return t.run(text or case, { kind = kind, stop = stop }, { out = out, "--restart" })
    :expect(0, "restarting")
end

local function expect_exact(run)
  for name, norms in pairs(run:summary().errors) do t.at_most(norms.linf, 1e-12, name) end
end

t.test("a body that drifts is where it should be, and drifts on", function()
  for _, stop in ipairs { 0.2, 0.3 } do
    local run = resume("drifting", stop)
    expect_exact(run)
    t.equal(run:summary().steps, math.floor(stop / 0.05 + 0.5))
    t.near(run:summary().totals.mass.initial, 1.15, 1e-14)
    t.near(run:summary().totals.mass.final, 1.15, 1e-14)
    local track = run:csv("tracers")
    for _, row in ipairs(track) do
      t.near(row["corner.x"], 1 + 0.3 * row.t, 1e-13)
      t.near(row["corner.y"], 1 + 0.2 * row.t, 1e-13)
    end
    t.equal(#track, run:summary().steps - 4)
  end
end)

t.test("a strained periodic solid has its state, and goes on as a fresh run does", function()
  expect_exact(resume("strained", 0))
  local fresh = t.run(case, { kind = "strained", stop = 0.1, fresh = true }):expect(0):csv("probes")
  local resumed = resume("strained", 0.1):csv("probes")
  for _, name in ipairs(fresh.names) do
    t.near(resumed[#resumed][name], fresh[#fresh][name], 1e-11, name)
  end
end)

-- These have exact solutions, and were written after two steps.
local steady = [[
local kind, sin, pi = param("kind", ""), math.sin, math.pi
local case = {
  mesh = { box = { lower = { 0, 0 }, upper = { 1, 1 }, cells = { 3, 2 } } },
  time = { stop = param("stop", 0.0), max_dt = 0.01 },
  output = { fields = {}, report = false },
}
if kind == "duct" then -- an inviscid gas on a fixed mesh, with openings
  case.material = { eos = { "ideal", gamma = 1.4 }, p_ref = 1e3 }
  case.exact = { rho = 2, p = 3, velocity = { 0.5, 0 } }
  case.boundary = { xmin = { "inflow", rho = 2, velocity = { 0.5, 0 } },
    xmax = { "pressure", p = 3 }, default = "slip" }
elseif kind == "resting" then -- an elastic solid whose energy is not linear in p, under gravity
  case.material = { rho0 = 1, cs = 1,
    eos = { "mie_gruneisen", rho0 = 1, c0 = 3, s = 1.5, gamma0 = 2, cv = 1 } }
  case.exact = function(_, y) return { rho = 1, p = 2 - 0.5 * y } end
  case.gravity, case.boundary = { 0, -0.5 }, { default = "wall" }
else -- a viscous gas without heat waves, whose J the release carried, on a mesh that sways
  case.material = { eos = { "ideal", gamma = 1.4 }, p_ref = 1e3, rho0 = 2, cs = 3, mu = 0.01 }
  case.exact, case.mesh.periodic = { rho = 2, p = 3, velocity = { 0.5, 0.25 } }, { "x", "y" }
  case.motion = { "prescribed", velocity = function(x) return { sin(2 * pi * x), 0 } end }
end
case.initial = param("fresh", false) and case.exact or { rho = 1.1, p = 1 }
return case
]]

for _, kind in ipairs { "duct", "resting", "swaying" } do
  t.test(("the steady state '%s' is in its checkpoint, and stays"):format(kind), function()
    for _, stop in ipairs { 0.02, 0.1 } do
      local summary = resume(kind, stop, steady):summary()
      -- Without a background, gravity keeps a state at rest only to the scheme's order.
      local limit = kind == "resting" and stop > 0.02 and 1e-3 or 1e-9
      for name, norms in pairs(summary.errors) do t.at_most(norms.linf, limit, name) end
      t.at_least(summary.steps, stop > 0.02 and 10 or 2)
    end
  end)
end

t.finish()
