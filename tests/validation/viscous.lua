-- Navier-Stokes flow with walls, inflow and outflow.
local measure = require "measure"
local t = require "harness"
local v = require "validation"

-- From Tables I and II of Ghia, Ghia and Shin, J. Comput. Phys. 48 (1982). The whole tables are
-- used where ../shared has them.
local GHIA = {
  u = { y = { 0.1719, 0.4531, 0.7344, 0.9531 }, Re100 = { -0.10150, -0.21090, 0.00332, 0.68717 } },
  v = { x = { 0.2344, 0.5000, 0.8047, 0.8594 }, Re100 = { 0.17527, 0.05454, -0.24533, -0.22445 } },
}

-- Lines named row1, row2, ... across the unit square, at y = 0, 1/n, ... They pass through the
-- nodes of a box of n cells a side, where nothing is interpolated.
local ROWS = [[
local n = %d
for j = 0, n - 1 do
  case.output.lines["row" .. j + 1] =
    { from = { 0.5 / n, j / n }, to = { 1 - 0.5 / n, j / n }, points = n }
end
]]

local function map_rows(run, n, f)
  local rows = {}
  for j = 1, n do rows[j] = measure.map(run:csv("row" .. j), f) end
  return rows
end

local function largest(rows) return measure.max(measure.map(rows, measure.max)) end

v.item("Lid-driven cavity at Re 100", function()
  local n, slack = v.mesh(16, 40, 2)
  local run, curves = v.run("cavity", { n = n }, ROWS:format(40)), {}
  for _, line in ipairs { { "vertical", "y", "u" }, { "horizontal", "x", "v" } } do
    local cut, along, name = run:csv(line[1]), line[2], line[3]
    local whole = ("%s/../shared/published/ghia1982_%s.csv"):format(t.source, name)
    local ghia = t.exists(whole) and t.csv(whole) or GHIA[name]
    local found = measure.interpolate(cut[along], cut[name], ghia[along])
    v.at_most(("n = %d: largest difference from Ghia's %s"):format(n, name),
      measure.max_gap(found, ghia.Re100), 0.015 * slack)
    table.insert(curves, { cut[along], cut[name], ("%s(%s)"):format(name, along) })
    table.insert(curves, { GHIA[name][along], GHIA[name].Re100, "data" })
  end
  v.within("density from uniform, over 0.1 from the lid's corners", largest(map_rows(run, 40,
    function(at)
      local corner = math.min(at.x, 1 - at.x) ^ 2 + (1 - at.y) ^ 2 < 0.1 ^ 2
      return corner and 0 or math.abs(at.rho - 1)
    end)), 0.01 * slack)
  v.plot("Cavity: centre lines", curves)
end)

v.item("Channel flow", function()
  local n = v.size(16, 32)
  local coarse = v.run("channel", { n = n // 2 }):summary().errors
  local fine = v.run("channel", { n = n }):summary().errors
  v.at_least(("order of momentum, n = %d to %d"):format(n // 2, n),
    measure.order(coarse.momentum.l2, fine.momentum.l2), 1.8)
end)

-- The values are those of test 2D-1 of Schaefer and Turek (1996), as refined by Nabh (1998).
v.item("Cylinder at Re 20", function()
  local n, slack = v.mesh(32, 72, 2)
  local run = v.run("cylinder", { n = n })
  local forces, probes = run:csv("forces"), run:csv("probes")
  local drag = measure.map(forces["cylinder.fx"], function(force) return 500 * force end)
  local last = probes[#probes]
  v.within(("n = %d: drag"):format(n), drag[#drag] / 5.5795 - 1, 0.02 * slack)
  v.within("pressure difference", (last["front.p"] - last["back.p"]) / 0.11752 - 1, 0.03 * slack)
  v.plot("Cylinder: drag coefficient against t", {
    { measure.window(forces.t, forces.t, 0.5, 3), measure.window(forces.t, drag, 0.5, 3) },
    { { 0.5, 3 }, { 5.5795, 5.5795 }, "reference" },
  })
end)

v.item("Double shear layer, to t = 1.8", function()
  local n = v.size(32, 64)
  local run = v.run("double_shear_layer", { n = n }, ROWS:format(n))
  local A12 = map_rows(run, n, function(at) return at.A12 end)
  -- Layers that do not roll up leave A12 uniform along x, and v at its first 0.05.
  v.at_least("range of A12 along the lower layer", measure.range(A12[n // 4 + 1]), 1)
  v.at_least("largest v", largest(map_rows(run, n, function(at) return at.v end)), 0.5)
  v.within("det A from rho / rho0", largest(map_rows(run, n, function(at)
    return math.abs((at.A11 * at.A22 - at.A12 * at.A21) * at.A33 / at.rho - 1)
  end)), 0.01)
  v.plot("Double shear layer: A12", { rows = A12 })
end)

v.finish()
