-- T in place of rho, the liquid's equation of state, and the key of a wall's heat flux.
local flows = require "flows"
local t = require "harness"

local WATER = [[
local rho0, T0, c0, beta, cp = 998.2, 293.15, 1482, 2.07e-4, 4184
local water = { eos = { "liquid", rho0 = rho0, T0 = T0, c0 = c0, beta = beta, cp = cp },
  p_ref = 101325 }
]]

t.test("every state may give T for rho", function()
  local CASE = [[
local function state(x, y)
  local T, p = 1.2, 2 * math.exp(-0.1 * y / 1.2)
  if param("by_T", false) then return { T = T, p = p, velocity = { 0.3, 0 } } end
  return { rho = p / T, p = p, velocity = { 0.3, 0 } }
end
return {
  mesh = square(6), material = { eos = gas }, gravity = { 0, -0.1 },
  initial = state, exact = state, background = state,
  boundary = { xmin = { "dirichlet", state = state }, xmax = { "farfield", state = state },
    default = "slip" },
  sources = { { "sponge", rate = 1, state = state } }, time = { stop = 0.5 },
  output = { probes = { at = { 0.4, 0.7 } } },
}]]
  local by_rho, by_T = flows.run(CASE), flows.run(CASE, { by_T = true })
  for _, name in ipairs { "at.rho", "at.p", "at.u", "at.T" } do
    t.near(flows.last(by_T, "probes")[name], flows.last(by_rho, "probes")[name], 1e-9, name)
  end
  t.near(by_T:summary().errors.rho.l2, by_rho:summary().errors.rho.l2, 1e-9)
end)

t.test("a state or a wall that says too much, or the impossible, is refused", function()
  local CASE = [[return { mesh = square(2), material = { %s }, initial = { %s },
    boundary = { default = { %s } }, time = { stop = 0.1 } }]]
  local function run(...) return flows.run(CASE:format(...)) end
  run("eos = gas", "rho = 1, T = 1, p = 1", '"slip"'):expect(2, "initial", "both rho and T")
  run("eos = gas", "T = 300, p = 0", '"slip"'):expect(2, "initial", "T = 300", "p_ref")
  run("eos = gas", "T = -5, p = 1", '"slip"'):expect(2, "initial", "temperature T")
  run("E = 1, nu = 0.3", "T = 2, p = 0", '"slip"'):expect(2, "thermal expansion")
  run('eos = { "liquid", rho0 = 1, T0 = 1, c0 = 1, beta = 0, cp = 1 }', "T = 1, p = 0", '"slip"')
    :expect(2, "material.eos", "beta must be positive")
  local still = "T = 1, p = 1"
  run("eos = gas", still, '"inflow", velocity = { 0, 0 }, rho = 1, T = 1'):expect(2, "not both")
  run("eos = gas", still, '"wall", T = 1, heat_flux = 1'):expect(2, "boundary.default", "not both")
  run("eos = gas", still, '"wall", heat_flux = function(x, y, z, t) return t end')
    :expect(2, "boundary.default", "heat flux", "material.kappa")
end)

t.test("an inlet holds its T while the pressure rises", function()
  local at = flows.last(flows.run [[return {
  mesh = strip(40), material = { eos = gas }, initial = { T = 1, p = 1 },
  boundary = { xmin = { "inflow", velocity = { 0.01, 0 }, T = 1.5 }, xmax = "slip" },
  time = { stop = 50 }, output = { probes = { inlet = { 0, 0.01 } } },
}]], "probes")
  t.near(at["inlet.p"], math.exp(1.4 * 0.01 * 50), 0.03, "dp/dt = gamma p u / L")
  t.near(at["inlet.T"], 1.5, 0.015)
end)

t.test("sound crosses the liquid at c0, and compresses it along an isentrope", function()
  local cut = flows.run(WATER .. [[
return {
  mesh = strip(64), material = water, boundary = { default = "slip" },
  initial = function(x)
    local p = 1000 * cos(pi * x)
    return { T = T0 * (1 + beta * p / (rho0 * cp)), p = p }
  end,
  scheme = { theta = 0.5, limiter = "none" }, time = { stop = 1 / (3 * c0), acoustic_cfl = 0.5 },
  output = { lines = cut },
}]]):expect(0):csv("cut")
  for i = 10, #cut - 10 do
    local p = 500 * math.cos(math.pi * cut.x[i])
    t.near(cut.p[i], p, 2, "p")
    t.near((cut.rho[i] - 998.2) * 1482 ^ 2, p, 2, "rho, as a pressure")
  end
end)

t.test("a tank of water that is warmer above stays at rest", function()
  local run = flows.run(WATER .. [[
local g, rise = 9.81, 10
local function tank(_, y)
  return { T = T0 + rise * y, p = rho0 * g * (1 - y - beta * rise * (1 - y * y) / 2) }
end
return {
  mesh = square(12), material = water, gravity = { 0, -g }, initial = tank, background = tank,
  boundary = { default = "slip" }, time = { stop = 10 },
  output = { probes = { at = { 0.4, 0.5 } } },
}]])
  local at = flows.last(run, "probes")
  t.equal(#run:summary().warnings, 0)
  t.near(math.abs(at["at.u"]) + math.abs(at["at.v"]), 0, 1e-7)
  t.near(at["at.T"], 298.15, 1e-3)
  t.near(at["at.rho"], 998.2 * (1 - 5 * 2.07e-4), 0.005)
end)

t.finish()
