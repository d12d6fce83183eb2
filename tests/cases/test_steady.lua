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

t.finish()
