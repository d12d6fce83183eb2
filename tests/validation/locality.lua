-- A flow must not feel the speed or the Mach number of a distant one.
local measure = require "measure"
local v = require "validation"

local ROWS = [[
case.time.stop = %g
for j = 1, 40 do
  local y = (j - 0.5) / 40
  case.output.lines["row" .. j] = { from = { 0.0125, y }, to = { 0.9875, y }, points = 40 }
end
]]

-- The vortex's kinetic energy, and its samples.
local function vortex(params, stop)
  local run, energy, samples = v.run("gresho", params, ROWS:format(stop)), 0, {}
  for j = 1, 40 do
    for _, at in ipairs(run:csv("row" .. j)) do
      energy, samples[#samples + 1] = energy + at.rho * (at.u ^ 2 + at.v ^ 2), at
    end
  end
  return energy, samples
end

v.item("Gresho's vortex beside a jet of five times its speed", function()
  local alone = vortex({ jet = 0 }, 1)
  v.within("change of its kinetic energy at t = 1", vortex({ jet = 5 }, 1) / alone - 1, 0.005)
end)

v.item("Gresho's vortex at Mach 0.05, beside a jet at Mach 1.5", function()
  local stop = v.size(0.1, 0.2) -- before the jet breaks up
  local energy, quiet = vortex({ mach = 0.05, jet = 0 }, stop)
  local beside, loud = vortex({ mach = 0.05, jet = 30 }, stop)
  v.within("change of its kinetic energy", beside / energy - 1, 0.005)
  -- The jet's own sound fills the box, and compresses the vortex by dp / c^2.
  local rho = measure.map(loud, function(at, i) return at.rho - (at.p - quiet[i].p) * 0.05 ^ 2 end)
  v.within("its density from the exact one, but for the jet's sound", measure.max_gap(rho, 1),
    0.001)
end)

v.item("Density in Gresho's vortex at Mach 0.001", function()
  for _, irregular in ipairs { false, true } do
    local range = v.run("gresho", { n = v.size(20, 40), irregular = irregular }):summary().range
    v.within((irregular and "irregular mesh" or "box") .. ": from uniform, at t = 3",
      measure.max_gap({ range.rho.min, range.rho.max }, 1), 0.001)
  end
end)

v.finish()
