-- Shocks into gas that is almost at zero pressure: they must run, and not overshoot.
local measure = require "measure"
local t = require "harness"
local v = require "validation"
local shocks = require "lib.shocks"

t.test("Sedov's solution has its tabulated energy", function()
  t.near(select(2, shocks.sedov(1.4)), 0.984, 5e-4)
end)

local function radii(cut)
  return measure.map(cut.x, function(x, i) return math.sqrt(x * x + cut.y[i] ^ 2) end)
end

local MESHES = {
  { "box", {} }, { "irregular mesh", { irregular = true } }, { "smoothed mesh", { zeta = 0.1 } },
}

local function each_mesh(name, params, check)
  local curves = {}
  for _, mesh in ipairs(MESHES) do
    local all = {}
    for _, given in ipairs { params, mesh[2] } do
      for key, value in pairs(given) do all[key] = value end
    end
    local run = v.run_healthy(name, all)
    local ray = run:csv("ray")
    check(mesh[1], run, radii(ray), ray)
    curves[#curves + 1] = { radii(ray), ray.rho, mesh[1] }
  end
  return curves
end

local function check_overshoot(run, exact)
  v.at_most("largest density anywhere, over the exact", run:summary().range.rho.max / exact, 1.05)
end

v.item("Sedov's blast into a pressure of 1e-12", function()
  local n, slack = v.mesh(32, 100, 1)
  local exact, alpha = shocks.sedov(1.4)
  local radius
  local curves = each_mesh("sedov", { n = n }, function(label, run, r, ray)
    radius = (4 * run:summary().totals.energy.initial / alpha) ^ 0.25
    local wall = run:csv("wall")
    v.within(label .. ": radius of the shock", measure.last_crossing(r, ray.rho, 2) / radius - 1,
      0.02 * slack)
    v.within("the same along a wall", measure.last_crossing(wall.x, wall.rho, 2) / radius - 1,
      0.02 * slack)
    local wanted = measure.map(r, function(place)
      return place > radius and 1 or measure.interpolate(exact.x, exact.rho, { place / radius })[1]
    end)
    v.within("mean error of rho, of its range", measure.mean_gap(ray.rho, wanted) / 6, 0.02 * slack)
    check_overshoot(run, 6)
  end)
  local r, rho = {}, {}
  for i = 100, #exact.x, 100 do r[#r + 1], rho[#rho + 1] = radius * exact.x[i], exact.rho[i] end
  table.move({ radius, 1.2 }, 1, 2, #r + 1, r)
  table.move({ 1, 1 }, 1, 2, #rho + 1, rho)
  table.insert(curves, { r, rho, "reference" })
  v.plot("Sedov: rho against r", curves)
end)

local function check_noh(title, planar, rho, error_limit)
  local n, slack = v.mesh(40, 100, 1)
  local curves = each_mesh("noh", { n = n, planar = planar }, function(label, run, r, ray)
    v.within(label .. ": place of the shock", measure.last_crossing(r, ray.p, rho / 6) / 0.2 - 1,
      error_limit * slack)
    v.within("density behind it", measure.mean_between(r, ray.rho, 0.08, 0.16) / rho - 1,
      error_limit * slack)
    v.within("pressure behind it", 3 * measure.mean_between(r, ray.p, 0.08, 0.16) / rho - 1,
      error_limit * slack)
    check_overshoot(run, rho)
  end)
  local r, exact = { 0, 0.2 }, { rho, rho }
  for i = 20, 100, 5 do r[#r + 1], exact[#exact + 1] = i / 100, planar and 1 or 1 + 60 / i end
  table.insert(curves, { r, exact, "reference" })
  v.plot(title .. ": rho against r", curves)
end

v.item("Noh's stream against a wall, at a pressure of 1e-12", function()
  check_noh("Planar Noh", true, 4, 0.02)
end)

v.item("Noh's stream against a wall, along flat cells", function()
  for _, aspect in ipairs(v.size({ 10 }, { 3, 10, 100 })) do
    for _, irregular in ipairs(v.size({ false }, { false, true })) do
      local run = v.run_healthy("noh", { planar = true }, ([[
local box = { lower = { 0, 0 }, upper = { 0.5, 0.08 / %g }, cells = { 25, 4 } }
case.mesh = %s and { file = require("lib.mesh").jittered(box) } or { box = box }
case.output.lines = {}
]]):format(aspect, irregular))
      v.at_most(("%s, aspect %d: largest density, over the exact"):format(
        irregular and "irregular" or "box", aspect), run:summary().range.rho.max / 4, 1.05)
    end
  end
end)

v.item("Noh's implosion, at a pressure of 1e-12", function() check_noh("Noh", false, 16, 0.06) end)

v.item("Leblanc's tube on 400 divisions", function()
  local left, right = { rho = 1, p = 0.2 / 3 }, { rho = 1e-3, p = 2e-10 / 3 }
  local cut = v.run_healthy("sod", nil, ([[
case.mesh.box = { lower = { -3, 0 }, upper = { 6, 0.045 }, cells = { 400, 2 } }
case.material.eos.gamma, case.time.stop = 5 / 3, 6
case.initial = function(x) return x < 0 and { rho = 1, p = %.17g } or { rho = 1e-3, p = %.17g } end
case.output.lines.centre = { from = { -3, 0.01 }, to = { 6, 0.01 }, points = 1801 }]])
    :format(left.p, right.p)):csv("centre")
  local solution = require("lib.riemann").solve(left, right, { gamma = 5 / 3 })
  local exact = measure.map(cut.x, function(x) return solution(x, 0, 0, 6).rho end)
  local function shock(rho) return measure.last_crossing(cut.x, rho, 2.5e-3) end
  v.at_most("distance of the shock from its place; explicit HLLC has 0.21",
    math.abs(shock(cut.rho) - shock(exact)), 0.21)
  local function decades(rho) return measure.map(rho, function(x) return math.log(x, 10) end) end
  v.plot("Leblanc: log10 rho",
    { { cut.x, decades(cut.rho) }, { cut.x, decades(exact), "reference" } })
end)

v.item("A piston into cold gas, on a Lagrangian mesh", function()
  local n, slack = v.mesh(40, 100, 1)
  local run = v.run_healthy("piston", { stroke = 0.6 }, ([[
case.mesh.box = { lower = { 0, 0 }, upper = { 1, 0.1 }, cells = { %d, %d } }
case.material.eos.gamma, case.initial.p, case.motion = 5 / 3, 2e-4 / 3, "lagrangian"
case.output.lines.centre = { from = { 0.6001, 0.053 }, to = { 1, 0.053 }, points = 400 }]])
    :format(n, n // 10))
  local cut = run:csv("centre")
  v.within("place of the shock", measure.last_crossing(cut.x, cut.rho, 2.5) / 0.8 - 1, 0.01 * slack)
  v.within("density behind it", measure.mean_between(cut.x, cut.rho, 0.66, 0.76) / 4 - 1,
    0.02 * slack)
  check_overshoot(run, 4)
  v.plot("Piston: rho",
    { { cut.x, cut.rho }, { { 0.6, 0.8, 0.8, 1 }, { 4, 4, 1, 1 }, "reference" } })
end)

v.finish()
