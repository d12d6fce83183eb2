-- Each boundary condition against a flow that is known in closed form.
local flows = require "flows"
local t = require "harness"

t.test("Couette flow has the exact profile, and the exact force on both walls", function()
  local run = flows.run [[
local function couette(x) return { rho = 1, p = 0, velocity = { 0, 0.2 * x } } end
return {
  mesh = strip(16), material = { eos = gas, p_ref = 100, cs = 5, mu = 0.1 },
  initial = { rho = 1, p = 0 }, exact = couette, time = { stop = 12 },
  boundary = { xmin = "wall", xmax = { "wall", velocity = { 0, 0.2 } } },
  output = { forces = { "xmin", "xmax" } },
}]]
  local forces = flows.last(run, "forces")
  t.at_most(run:summary().errors.momentum.linf, 1e-3)
  t.near(forces["xmin.fy"], 0.1 * 0.2 / 8, 2e-5)
  t.near(forces["xmax.fy"], -0.1 * 0.2 / 8, 2e-5)
end)

t.test("the work of a sliding wall stays in a closed box as heat", function()
  local history = flows.run([[
return {
  mesh = strip(16), material = { eos = gas, p_ref = 100, cs = 5, mu = 0.1 },
  initial = function(x) return { rho = 1, p = 0, velocity = { 0, x } } end, time = { stop = 2 },
  boundary = { xmin = "wall", xmax = { "wall", velocity = { 0, 1 } } },
}]]):expect(0):csv("history")
  local first, last = history[#history // 2], history[#history]
  t.near((last.energy - first.energy) / (last.t - first.t), 0.1 / 8, 1e-4, "mu U^2 / L times area")
end)

t.test("between walls at two temperatures, T becomes linear", function()
  local cut = flows.run([[
return {
  mesh = strip(16), material = { eos = gas, cs = 2, mu = 0.05, ch = 4, kappa = 0.3 },
  initial = { rho = 1, p = 1 }, time = { stop = 8 },
  boundary = { xmin = { "wall", T = 0.8 }, xmax = { "wall", T = 1.3 } }, output = { lines = cut },
}]]):expect(0):csv("cut")
  for i = 1, #cut do t.near(cut.T[i], 0.8 + 0.5 * cut.x[i], 4e-3, "T at x = " .. cut.x[i]) end
end)

t.test("a wall's temperature draws a warning where no heat is conducted", function()
  flows.run([[
return {
  mesh = strip(4), material = { eos = gas }, initial = { rho = 1, p = 1 }, time = { stop = 1 },
  boundary = { xmin = { "wall", T = 2 }, xmax = "wall" },
}]]):expect(0, "'xmin' has no effect", "material.kappa")
end)

t.test("a sound pulse leaves through an outflow", function()
  local errors = flows.errors [[
local function pulse(x, _, _, t)
  local signal = 1e-3 * math.exp(-((x - 0.5 - t) / 0.1) ^ 2)
  return { rho = 1 + signal, velocity = { signal, 0 }, p = signal }
end
return {
  mesh = strip(100), material = { eos = gas, p_ref = 1 / 1.4 }, initial = pulse, exact = pulse,
  boundary = { default = "outflow" }, time = { stop = 1, acoustic_cfl = 1 },
}]]
  t.at_most(errors.p.linf, 3e-5, "what is left of 1e-3")
end)

t.test("Sod's shock and contact leave through an outflow", function()
  local errors = flows.errors [[
local left, right = { rho = 1, p = 1 }, { rho = 0.125, p = 0.1 }
local tube = require("lib.riemann").solve(left, right, { gamma = 1.4 })
local function exact(x, y, z, t) return tube(x - 0.7, y, z, t) end
return {
  mesh = strip(200), material = { eos = gas }, exact = exact,
  initial = function(x) return x <= 0.7 and left or right end,
  boundary = { default = "outflow" }, time = { stop = 0.45 },
}]]
  t.at_most(errors.p.l1 / 0.01, 0.01, "mean error of p")
end)

t.test("a pressure that varies in time sends in its wave, from rest", function()
  local errors = flows.errors [[
local function wave(x, _, _, t)
  local signal = t > x and 1e-4 * sin(2 * pi * (t - x)) ^ 3 or 0
  return { rho = 1 + signal, velocity = { signal, 0 }, p = signal }
end
return {
  mesh = strip(200), material = { eos = gas, p_ref = 1 / 1.4 }, initial = wave, exact = wave,
  boundary = { xmin = { "pressure", p = function(...) return wave(...).p end }, xmax = "slip" },
  scheme = { theta = 0.5 }, time = { stop = 0.9, acoustic_cfl = 1 },
}]]
  t.at_most(errors.p.linf, 2e-6)
end)

t.test("a pressure difference accelerates a column of liquid as Newton says", function()
  local cut = flows.run([[
return {
  mesh = strip(20), material = { eos = { "stiffened", gamma = 4.4, p_inf = 6e8 } },
  initial = function(x) return { rho = 1000, p = 1e5 + 500 * (1 - x) } end,
  boundary = { xmin = { "pressure", p = 1e5 + 500 }, xmax = { "pressure", p = 1e5 } },
  time = { stop = 2 }, output = { lines = cut },
}]]):expect(0):csv("cut")
  for i = 1, #cut do t.near(cut.u[i], 1, 1e-4) end
end)

t.test("an inflow brings its density, and an outflow lets it go", function()
  local errors = flows.errors [[
return {
  mesh = strip(40), material = { eos = gas, p_ref = 1e4 },
  initial = { rho = 1, p = 0, velocity = { 1, 0 } },
    exact = { rho = 2, p = 0, velocity = { 1, 0 } },
  boundary = { xmin = { "inflow", velocity = { 1, 0 }, rho = 2 }, xmax = "outflow" },
  time = { stop = 2 },
}]]
  t.at_most(errors.rho.linf, 1e-6)
  t.at_most(errors.p.linf, 1e-6)
end)

local OPENING = [[
local given = { rho = param("rho"), T = param("T"), p = 0 }
given[1] = "pressure"
return {
  mesh = strip(20), material = { eos = { "ideal", gamma = 1.4, cv = 2.5 }, p_ref = 1e4 },
  initial = { rho = 1, p = 0, velocity = { 1, 0 } }, time = { stop = 3 },
  exact = { rho = 2, p = 0, velocity = { 1, 0 } },
  boundary = { xmin = given, xmax = "pressure" },
}]]

t.test("what enters at a pressure has its rho or its T, but not both", function()
  t.at_most(flows.errors(OPENING, { rho = 2 }).rho.linf, 1e-4)
  t.at_most(flows.errors(OPENING, { T = 5e3 }).rho.linf, 1e-4)
  flows.run(OPENING, { rho = 2, T = 5e3 }):expect(2, "rho or T, not both")
end)

t.test("a shock leaves through a far field, and nothing comes back", function()
  local errors = flows.errors [[
local left, right = { rho = 1, p = 1 }, { rho = 0.125, p = 0.1 }
local tube = require("lib.riemann").solve(left, right, { gamma = 1.4 })
return {
  mesh = strip(200), material = { eos = gas },
  exact = function(x, y, z, t) return tube(x - 0.7, y, z, t) end,
  initial = function(x) return x <= 0.7 and left or right end,
  boundary = { default = "farfield" }, time = { stop = 0.25 },
}]]
  t.at_most(errors.p.l1 / 0.01, 0.005, "mean error of p")
end)

t.test("rigid rotation between curved slip walls converges", function()
  local CASE = [[
local function spin(x, y) return { rho = 1, velocity = { -y, x }, p = (x * x + y * y) / 2 } end
return {
  mesh = disc { h = param("h", 0.1) }, material = { eos = gas, p_ref = 1e6 },
  initial = spin, exact = spin, boundary = { outer = "slip" }, time = { stop = 2 },
}]]
  local coarse, fine = flows.errors(CASE, { h = 0.1 }), flows.errors(CASE, { h = 0.05 })
  t.at_most(fine.momentum.l2, 2e-3)
  t.at_least(coarse.momentum.l2 / fine.momentum.l2, 2.5)
end)

t.test("a turning cylinder drives circular Couette flow", function()
  local errors = flows.errors [[
local function couette(x, y)
  local turn = 0.1 * (1 / (x * x + y * y) - 1) / 3
  return { rho = 1, p = 0, velocity = { -turn * y, turn * x } }
end
return {
  mesh = disc { h = 0.07, inner = 0.5 }, material = { eos = gas, p_ref = 100, cs = 3, mu = 0.05 },
  initial = { rho = 1, p = 0 }, exact = couette, time = { stop = 3 },
  boundary = { inner = { "wall", velocity = function(x, y)
    return { -0.1 * y, 0.1 * x }
  end }, outer = "wall" },
}]]
  t.at_most(errors.momentum.l2, 6e-4, "of 0.03")
end)

t.finish()
