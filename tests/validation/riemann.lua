-- Shock tubes in gases, solids and water.
local measure = require "measure"
local t = require "harness"
local v = require "validation"
local riemann = require "lib.riemann"
local theory = require "lib.theory"

local COLUMNS = { "rho", "u", "p" }
local SHARP = 'require("lib.sharp")(case)'

local function limit(problem, column)
  return problem == 1 and 0.006 or problem == 7 and column ~= "rho" and 0.025 or 0.012
end

-- A step that loses positivity is rejected, so a finished run has been positive throughout.
local function check_positive(label, run)
  local range = run:summary().range
  v.above(label, math.min(range.rho.min, range.p.min), 0)
end

local function tabulate(solution, x, time)
  local states = measure.map(x, function(place) return solution(place, 0, 0, time) end)
  local exact = { x = x }
  for _, name in ipairs(COLUMNS) do
    exact[name] = measure.map(states, function(state) return state[name] or state.velocity[1] end)
  end
  return exact
end

t.test("the exact Riemann solver agrees with the tabulated solution of Lax's problem", function()
  local left, right = { rho = 0.445, p = 3.528, velocity = { 0.698 } }, { rho = 0.5, p = 0.571 }
  local reference = v.reference("rp3")
  local exact = tabulate(riemann.solve(left, right, { gamma = 1.4 }), reference.x, 0.14)
  for _, name in ipairs(COLUMNS) do
    t.at_most(measure.max_gap(exact[name], reference[name]), 1e-6, name)
  end
end)

for problem, c_alpha in ipairs { 0.2, 2, 0.5, 5, 10, 2, 0.2, 1, 1 } do
  v.item(("RP%d on 400 divisions"):format(problem), function()
    local run, reference = v.run("riemann", { problem = problem }), v.reference("rp" .. problem)
    local cut = run:csv("centre")
    for _, name in ipairs(COLUMNS) do
      v.within("error of " .. name, measure.cut_error(cut, reference, name), limit(problem, name))
    end
    v.plot(("RP%d: rho"):format(problem),
      { { cut.x, cut.rho }, { reference.x, reference.rho, "reference" } })
    check_positive("least rho or p", run)
    check_positive("the same with eno and the published c_alpha = " .. c_alpha,
      v.run("riemann", { problem = problem, limiter = "eno", c_alpha = c_alpha }))
  end)
end

v.item("RP1 to RP9 with the settings of lib/sharp.lua", function()
  for problem = 1, 9 do
    local cut = v.run("riemann", { problem = problem }, SHARP):csv("centre")
    v.at_most(("RP%d: largest error, over its limit"):format(problem),
      measure.max(measure.map(COLUMNS, function(name)
        return measure.cut_error(cut, v.reference("rp" .. problem), name) / limit(problem, name)
      end)), 1)
  end
end)

v.item("The same tube along every axis", function()
  for dim = 2, 3 do
    for _, problem in ipairs { 1, 9 } do
      local params = { problem = problem, dim = dim, n = v.size(40, 100) }
      local along_x = v.run("riemann", params):csv("centre")
      for axis = 2, dim do
        params.axis = ("xyz"):sub(axis, axis)
        local cut = v.run("riemann", params):csv("centre")
        local gaps = measure.map(COLUMNS, function(name)
          local turned = name == "u" and ("uvw"):sub(axis, axis) or name
          return measure.max_gap(cut[turned], along_x[name]) / measure.range(along_x[name])
        end)
        v.at_most(("RP%d in %dD: largest difference between %s and x"):format(problem, dim,
          params.axis), measure.max(gaps), 1e-6)
      end
    end
  end
end)

v.item("Sod's tube on tetrahedra, and with the hll flux", function()
  local reference, n, slack = v.reference("rp1"), v.mesh(100, 400, 1)
  local solid = v.run("riemann", { dim = 3, n = n }):csv("centre")
  local sharp = v.run("riemann", { flux = "hll" }):csv("centre")
  for _, name in ipairs(COLUMNS) do
    v.within("3D: error of " .. name, measure.cut_error(solid, reference, name), 0.006 * slack)
    v.within("hll: error of " .. name, measure.cut_error(sharp, reference, name), 0.006)
  end
end)

local function check_water(changes)
  local cut = v.run("water_tube", nil, changes):csv("centre")
  local water = { gamma = 4.4, p_inf = 6e8 }
  local solution = riemann.solve({ rho = 1000, p = 1e9 }, { rho = 1000, p = 1e5 }, water)
  local exact = tabulate(solution, cut.x, 1.5e-4)
  for _, name in ipairs(COLUMNS) do
    v.within("error of " .. name, measure.cut_error(cut, exact, name), 0.016)
  end
  return { { cut.x, cut.p }, { exact.x, exact.p, "reference" } }
end

v.item("Water tube", function() v.plot("Water: p", check_water()) end)
v.item("Water tube with the settings of lib/sharp.lua", function() check_water(SHARP) end)

local function check_impact(changes)
  local cut, time, speed = v.run("impact", nil, changes):csv("right"), 8e-5, 500
  local shock = 3940 + 1.49 * speed
  local rho, p = theory.shocked(8930, 1e5, shock, speed)
  local front = measure.crossings(cut.x, cut.p, p / 2)[1]
  local function behind(name)
    return measure.mean(measure.window(cut.x, cut[name], 0.2 * front, 0.7 * front))
  end
  v.within("shock speed", (front / time + speed) / shock - 1, 0.01)
  v.within("pressure behind the shock", behind("p") / p - 1, 0.01)
  v.within("jump in density", (behind("rho") - 8930) / (rho - 8930) - 1, 0.01)
  v.within("jump in velocity", behind("u") / speed, 0.01)
  front = (shock - speed) * time
  return { { cut.x, cut.p }, { { 0, front, front, 0.5 }, { p, p, 0, 0 }, "reference" } }
end

v.item("Mie-Grüneisen impact", function() v.plot("Copper impact: p", check_impact()) end)
v.item("The impact with the settings of lib/sharp.lua", function() check_impact(SHARP) end)

v.finish()
