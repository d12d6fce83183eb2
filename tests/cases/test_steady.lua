-- The search for a steady flow.
local t = require "harness"

local function last(run, file) return run:csv(file)[#run:csv(file)] end

-- A supersonic stream over a ramp, on a coarse mesh.
local function wedge(changes)
  return ([[
package.path = %q .. "/scripts/cases/?.lua;" .. package.path
local case = require "wedge"
case.time = { stop = 1e12, steady = param("steady", 1e-6), max_steps = param("steps", 20000) }
case.output.fields = {}
%s
return case]]):format(t.source, changes or "")
end

t.test("the tolerance bounds the change that remains", function()
  local settled = t.run(wedge(), { n = 8, steady = 1e-9 }):expect(0, "the flow is steady")
  t.equal(settled:summary().steady, true)
  t.equal(#settled:summary().warnings, 0)
  t.at_most(last(settled, "residual").residual, 1e-9)
  t.contains(settled:read("report.html"), "residual")
  local range = settled:summary().range.p
  for _, tolerance in ipairs { 1e-2, 1e-5 } do
    local run = t.run(wedge(), { n = 8, steady = tolerance }):expect(0)
    t.at_most(run:summary().steps, 0.9 * settled:summary().steps)
    local ours, theirs = run:csv("across").p, settled:csv("across").p
    for i = #ours // 5, #ours do -- above the ramp
      t.near(ours[i], theirs[i], tolerance * (range.max - range.min))
    end
  end
end)

t.test("a search that is cut short says so, and a restart ends it as an unbroken one", function()
  local run = t.run(wedge(), { n = 8, steps = 100 }):expect(0, "not steady", "residual")
  t.equal(run:summary().steady, false)
  t.run(wedge(), { n = 8 }, { out = run.out, "--restart" }):expect(0)
  local unbroken = t.run(wedge(), { n = 8 }):expect(0)
  for _, file in ipairs { "residual.csv", "across.csv", "forces.csv" } do
    t.ok(run:read(file) == unbroken:read(file), file .. " is the same")
  end
end)

-- A uniform stream through a channel, whose inflow may change with time.
local function stream(changes)
  return [[
local case = {
  mesh = { box = { lower = { 0, 0 }, upper = { 2, 1 }, cells = { 8, 4 } } },
  material = { eos = { "ideal", gamma = 1.4 } },
  initial = { rho = 1.4, p = 1, velocity = { 2, 0 } },
  boundary = { xmin = "dirichlet", xmax = "outflow", default = "slip" },
  time = { stop = 20, steady = 1e-6 },
  output = { fields = {}, report = false, probes = { a = { 1.9, 0.5 } } },
}
local function inflow(rho)
  case.boundary.xmin = { "dirichlet", state = function(_, _, _, time)
    return { rho = rho(time), p = 1, velocity = { 2, 0 } }
  end }
end
]] .. changes .. "\nreturn case"
end

t.test("fields whose range is rounding are steady at once", function()
  local summary = t.run(stream ""):expect(0):summary()
  t.equal(summary.steady, true)
  t.at_most(summary.steps, 50)
end)

t.test("the search waits for the functions of time", function()
  local late = t.run(stream "inflow(function(time) return time < 5 and 1.4 or 2 end)"):expect(0)
  t.equal(late:summary().steady, true)
  t.near(last(late, "probes")["a.rho"], 2, 1e-5)
  local swinging = t.run(stream "inflow(function(time) return 1.4 + 0.1 * math.sin(time) end)")
  local summary = swinging:expect(0, "not steady", "changes with time"):summary()
  t.equal(summary.steady, false)
  t.equal(summary.time, 20)
end)

t.test("a moving mesh is refused", function()
  t.check(stream "case.motion = 'lagrangian'"):expect(2, "time.steady", "motion")
end)

-- Air in a closed square of 2 cm.
local function box(changes)
  return [[
local n, z = param("n", 8), param("dim", 2) == 3 or nil
local side, lid = 0.02, { "wall", velocity = { 0.03, 0, z and 0 } }
local case = {
  mesh = { box = { lower = { 0, 0, z and 0 }, upper = { side, side, z and side },
    cells = { n, n, z and n } } },
  material = { eos = { "ideal", gamma = 1.4, cv = 717.5 }, p_ref = 1e5, mu = 1.8e-5 },
  initial = { T = 300, p = 0 }, boundary = { default = "wall" },
  time = { stop = 1e4, steady = 1e-6, max_steps = param("steps", 20000) },
  output = { fields = {}, report = false, forces = { "ymax" }, fluxes = { "xmin", "xmax" },
    probes = { a = { 0.3 * side, 0.7 * side, z and 0.4 * side } } },
}
local material, boundary = case.material, case.boundary
local function heated()
  material.kappa, case.gravity = 0.026, { 0, -9.81, z and 0 }
  boundary.xmin, boundary.xmax = { "wall", T = 305 }, { "wall", T = 295 }
end
local function through()
  case.scalars = { dye = { diffusivity = 1e-5 } }
  boundary.xmin = { "inflow", velocity = lid.velocity, T = 300, scalars = function(_, y)
    return { dye = y / side }
  end }
  boundary.xmax = { "pressure", p = 0 }
  case.sources = { { "force", value = function(x) return { 0, 5 * x, z and 0 } end } }
end
]] .. changes .. [[

if param("in_time", false) then case.time.acoustic_cfl = 1e12 end
return case]]
end

t.test("local steps end where true ones do, sooner, and with the same mass", function()
  for _, flow in ipairs {
    { "boundary.ymax = lid", "probes", "a.u", "forces", "ymax.fx", keeps = { "mass", "energy" } },
    { "heated()", "probes", "a.u", "fluxes", "xmax.heat", keeps = { "mass" } },
    { "through()", "probes", "a.dye", "forces", "ymax.fx", keeps = {} },
  } do
    local case = box(flow[1] .. " case.time.steady = 1e-3")
    local run, timed = t.run(case):expect(0), t.run(case, { in_time = true })
    timed:expect(0, "true time steps")
    local summary = run:summary()
    t.ok(summary.steady and timed:summary().steady, flow[1])
    t.at_most(summary.steps, timed:summary().steps, flow[1])
    for n = 2, #flow, 2 do
      t.near(last(run, flow[n])[flow[n + 1]] / last(timed, flow[n])[flow[n + 1]], 1, 0.02, flow[1])
    end
    for _, name in ipairs(flow.keeps) do
      t.near(summary.totals[name].final / summary.totals[name].initial, 1, 1e-13, name)
    end
  end
end)

t.test("a stirred, insulated box comes to rest with its mass and energy", function()
  local summary = t.run(box [[material.kappa = 0.026
    function case.initial(x, y)
      return { T = 290 + 1000 * x, p = 0, velocity = { 5 * y - 0.05, 0.05 - 5 * x } }
    end]]):expect(0):summary()
  t.equal(summary.steady, true)
  local totals = summary.totals
  t.near(totals.energy.final / totals.energy.initial, 1, 1e-13)
  t.near(summary.range.rho.max, totals.mass.initial / totals.volume.initial, 1e-6)
end)

t.test("a box that is heated for ever is not steady", function()
  local run = t.run(box [[material.kappa, boundary.ymax, case.time.stop = 0.026, lid, 5
    boundary.xmin = { "wall", heat_flux = 1 }]], { n = 4 })
  t.equal(run:expect(0, "not steady"):summary().steady, false)
end)

t.test("the search repeats itself across a restart, on threads and on ranks", function()
  for _, flow in ipairs { { "heated()", dim = 2, n = 8 }, { "through()", dim = 3, n = 3 } } do
    local case, params = box(flow[1]), { dim = flow.dim, n = flow.n }
    local whole = t.run(case, params):expect(0, "the flow is steady")
    local run = t.run(case, { dim = flow.dim, n = flow.n, steps = 70 }, { threads = 2 }):expect(0)
    t.run(case, params, { out = run.out, "--restart" }):expect(0)
    t.ok(run:read("probes.csv") == whole:read("probes.csv"), flow[1] .. " is the same")
    t.optional(function()
      params.steps = 45 -- past the first leap
      local divided = t.run(case, params, { ranks = 2 }):expect(0)
      t.near(last(divided, "probes")["a.u"] / whole:csv("probes")[46]["a.u"], 1, 1e-3)
    end)
  end
end)

t.test("a steady run whose case has changed settles anew after a restart", function()
  local case = box "lid.velocity[1], boundary.ymax = param('lid', 0.03), lid"
  local run = t.run(case):expect(0)
  local force = last(run, "forces")["ymax.fx"]
  t.run(case, { lid = -0.03 }, { out = run.out, "--restart" }):expect(0, "the flow is steady")
  t.near(last(run, "forces")["ymax.fx"] / force, -1, 0.1)
end)

t.finish()
