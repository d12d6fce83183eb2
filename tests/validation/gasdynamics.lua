-- The standard cases of gas dynamics, each against its exact or published reference.
local measure = require "measure"
local t = require "harness"
local v = require "validation"
local shocks = require "lib.shocks"

t.test("the exact solutions have their tabulated values", function()
  local angle = shocks.oblique_angle(1.4, 2, math.rad(15))
  t.near(math.deg(angle), 45.34, 0.005)
  t.near(select(2, shocks.normal(1.4, 2 * math.sin(angle))), 2.1947, 1e-4)
  t.near(shocks.pitot(1.4, 6), 46.82, 0.005)
end)

local ROWS = 60

-- Changes that sample a rectangle along ROWS lines.
local function raster(left, bottom, right, top)
  return ([[for row = 1, %d do
  local y = %.17g + %.17g * (row - 0.5)
  case.output.lines["row" .. row] = { from = { %.17g, y }, to = { %.17g, y }, points = 160 }
end]]):format(ROWS, bottom, (top - bottom) / ROWS, left, right)
end

local function plot_density(title, run, ...)
  local rows = {}
  for row = 1, ROWS do rows[row] = run:csv("row" .. row).rho end
  v.plot(title .. ": rho", { rows = rows, extent = { ... } })
end

v.item("Wedge of 15 degrees", function()
  local n, slack = v.mesh(20, 60, 1)
  for _, mach in ipairs(v.size({ 2 }, { 2, 3 })) do
    local frame, turn = { 0, 0, 1.5, 1.4 }, math.rad(15)
    local run = v.run_healthy("wedge", { n = n, mach = mach }, raster(table.unpack(frame)))
    local angle = shocks.oblique_angle(1.4, mach, turn)
    local rho, p = shocks.normal(1.4, mach * math.sin(angle))
    local cut, floor, front = run:csv("across"), 0.9 * math.tan(turn), 0.9 * math.tan(angle)
    local y = measure.window(cut.y, cut.y, floor + 1e-9, 2)
    local function column(name) return measure.window(cut.y, cut[name], floor + 1e-9, 2) end
    local function behind(name)
      local margin = 0.3 * (front - floor)
      return measure.mean_between(y, column(name), floor + margin, front - margin)
    end
    local forces, label = run:csv("forces"), ("Mach %d: "):format(mach)
    v.within(label .. "shock angle",
      math.atan(measure.last_crossing(y, column("p"), (1 + p) / 2) / 0.9) / angle - 1, 0.01 * slack)
    v.within("pressure behind the shock", behind("p") / p - 1, 0.01 * slack)
    v.within("density behind the shock", behind("rho") / (1.4 * rho) - 1, 0.01 * slack)
    v.within("force on the ramp", -forces[#forces]["ramp.fy"] / (1.2 * p) - 1, 0.01 * slack)
    if mach == 2 then
      plot_density("Wedge", run, table.unpack(frame))
      v.plot("Wedge: p against y, at x = 1.2",
        { { y, column("p") }, { { floor, front, front, 1.4 }, { p, p, 1, 1 }, "reference" } })
    end
  end
end)

v.item("Double Mach reflection", function()
  local n, slack = v.mesh(25, 100, 1)
  local run = v.run_healthy("double_mach", { n = n }, raster(0, 0, 3.2, 1))
  local wall, above = run:csv("wall"), run:csv("above")
  local stem = measure.last_crossing(wall.x, wall.p, 100)
  local incident = measure.last_crossing(above.x, above.p, 117.5 / 2)
  v.within("place of the incident shock", incident / (1 / 6 + 4.8 / math.sqrt(3)) - 1,
    0.003 * slack)
  v.within("foot of the Mach stem, from x = 2.78", stem / 2.78 - 1, 0.01 * slack)
  local _, p = shocks.normal(1.4, (stem - 1 / 6) / 0.2)
  v.within("pressure behind it, from a normal shock's at its speed",
    measure.interpolate(wall.x, wall.p, { stem - 3 / n })[1] / p - 1, 0.08 * slack)
  plot_density("Double Mach reflection", run, 0, 0, 3.2, 1)
end)

v.item("Bow shock of a cylinder", function()
  local n, slack = v.mesh(10, 30, 1)
  for _, mach in ipairs(v.size({ 6 }, { 6, 20 })) do
    local run = v.run_healthy("bow_shock", { n = n, mach = mach }, raster(-1.9, -2, 0, 2))
    local axis, pitot = run:csv("axis"), shocks.pitot(1.4, mach)
    local _, p = shocks.normal(1.4, mach)
    local standoff = 0.386 * math.exp(4.67 / mach ^ 2)
    v.within(("Mach %d: pitot pressure"):format(mach), axis.p[#axis] / pitot - 1, 0.02 * slack)
    v.within("stand-off, from Billig's correlation",
      (-1 - measure.crossings(axis.x, axis.p, (1 + p) / 2)[1]) / standoff - 1, 0.08 * slack)
    if mach == 6 then
      plot_density("Bow shock", run, -1.9, -2, 0, 2)
      v.plot("Bow shock: p along the axis",
        { { axis.x, axis.p }, { { -1 - standoff, -1 }, { p, pitot }, "data" } })
    end
  end
end)

v.item("Gresho's vortex on 40 divisions, at t = 3", function()
  local curves = { { { 0, 0.1, 0.3, 0.7, 0.9, 1 }, { 0, 0, -1, 1, 0, 0 }, "reference" } }
  for _, irregular in ipairs(v.size({ true }, { false, true })) do
    local label, kept = irregular and "irregular mesh" or "box", {}
    for _, mach in ipairs { 0.1, 1e-3, 1e-5 } do
      local run = v.run_healthy("gresho", { mach = mach, irregular = irregular })
      local energy, cut = run:summary().totals.mechanical_energy, run:csv("centre")
      kept[#kept + 1] = energy.final / energy.initial
      if mach == 1e-3 then table.insert(curves, { cut.x, cut.v, label }) end
    end
    v.within(label .. ": kinetic energy lost at Mach 0.001", 1 - kept[2], 0.035)
    v.within("its range, from Mach 0.1 to 0.00001", measure.range(kept), 0.002)
  end
  v.plot("Gresho: v against x", curves)
end)

v.finish()
