-- The exact solutions and the measures that the topics rely on.
local measure = require "measure"
local t = require "harness"
require "validation"
local theory = require "lib.theory"

t.test("erf has its tabulated values", function()
  t.near(theory.erf(0.5), 0.5204998778130465, 1e-15)
  t.near(theory.erf(-2), -0.9953222650189527, 1e-15)
  t.near(theory.erf(5.9), 1, 1e-14)
end)

t.test("the Maxwell wave solves its equation, below, at and above critical damping", function()
  for _, nu in ipairs { 0.1, 1, 5 } do
    local function a(time) return theory.maxwell_amplitude(nu, 2, 1, time) end
    local function slope(time) return (a(time + 1e-4) - a(time - 1e-4)) / 2e-4 end
    t.near(a(0), 1, 1e-14)
    t.near(slope(0), 0, 1e-6)
    t.near((slope(0.3001) - slope(0.2999)) / 2e-4 + 4 / nu * slope(0.3) + 4 * a(0.3), 0, 1e-6)
  end
end)

t.test("a slowly shaken tank tilts its surface against the acceleration", function()
  local tank = { width = 2, depth = 1, g = 1e6, amplitude = 1, omega = 1 }
  local heights = {}
  for i = 1, 2000 do heights[i] = theory.sloshing_elevation(tank, 0.5, i * 3e-5) end
  t.near(measure.mean(heights) * tank.g, -0.5, 0.01) -- the free modes average out
end)

t.test("period and loss are recovered from a damped oscillation with an offset", function()
  local time, y = {}, {}
  for i = 1, 3000 do
    time[i] = i / 500
    y[i] = 0.02 + 0.97 ^ (time[i] / 2) * math.sin(math.pi * time[i])
  end
  local period, loss = measure.oscillation(time, y, 0.3)
  t.near(period, 2, 1e-3)
  t.near(loss, 0.03, 1e-3)
end)

t.test("a value that is no number spoils a maximum", function()
  local most = measure.max { 1, 0 / 0, 2 }
  t.ok(most ~= most)
end)

t.finish()
