-- Jumps in the initial state start in their true place, in any units, and each on its own.
local t = require "harness"

local TUBE = [[
local length, density = param("length", 1.0), param("density", 1.0)
local pressure = param("pressure", 1.0)
local speed = math.sqrt(pressure / density)
return {
  mesh = { box = { lower = { 0, 0 }, upper = { length, length / 20 }, cells = { 40, 2 } } },
  material = { eos = { "ideal", gamma = 1.4, cv = 718 } },
  initial = function(x)
    local left = { rho = density, p = pressure, velocity = { speed / 2, 0 } }
    return x < 0.31 * length and left or { rho = density / 8, p = pressure / 10 }
  end,
  boundary = { xmin = "dirichlet", default = "slip" },
  time = { stop = 0.2 * length / speed },
  output = { report = false, fields = {},
    lines = { cut = { from = { 0, length / 61 }, to = { length, length / 61 }, points = 38 } } },
}]]

t.test("a shock tube gives the same result in any units", function()
  local plain = t.run(TUBE):expect(0):csv("cut")
  for _, units in ipairs {
    { pressure = 1e-13 }, { pressure = 1e13 }, { density = 1e-24 }, { density = 1e27 },
    { length = 1e-12 }, { length = 3e18, density = 1e-24, pressure = 1e-13 },
  } do
    local cut = t.run(TUBE, units):expect(0):csv("cut")
    for i, row in ipairs(plain) do
      t.near(cut.rho[i] / (units.density or 1), row.rho, 1e-7, "rho with " .. next(units))
      t.near(cut.p[i] / (units.pressure or 1), row.p, 1e-7, "p with " .. next(units))
    end
  end
end)

local function start(state, more)
  return t.run(([[
local sin, cos, pi = math.sin, math.cos, math.pi
return {
  mesh = { box = { lower = { 0, -1 }, upper = { 1, 1 }, cells = { 16, 32 } }, periodic = { "x" } },
  material = { eos = { "ideal", gamma = 1.4 }, p_ref = 1e4 },
  initial = function(x, y) return %s end,
  boundary = { default = "slip" }, time = { stop = 0 }, %s
  output = { report = false, fields = {},
    lines = { cut = { from = { 0, 0.015 }, to = { 1, 0.015 }, points = 67 } } },
}]]):format(state, more or "")):expect(0)
end

local function expect_same_density(a, b)
  a, b = a:csv("cut"), b:csv("cut")
  for i = 1, #a do t.near(a.rho[i], b.rho[i], 1e-14) end
end

t.test("a faint velocity changes no density, at a jump or where it is smooth", function()
  local velocity = "{ 1e-9 * (y > 0 and 1 or -1) * sin(2 * pi * x), 1e-9 * cos(2 * pi * x) }"
  for _, rho in ipairs { "y > 0 and 3 or 1", "2 + sin(3 * y)" } do
    expect_same_density(start(("{ rho = %s, p = 0, velocity = %s }"):format(rho, velocity)),
      start(("{ rho = %s, p = 0 }"):format(rho)))
  end
end)

t.test("a weak jump is found beside a strong one", function()
  local state = "{ rho = y < -0.5 and 1000 or y > 0.02 and %d or 1, p = 0 }"
  local function mass(rho) return start(state:format(rho)):summary().totals.mass.initial end
  t.near(mass(2) - mass(1), 0.98, 3e-3) -- point values give 0.99
end)

t.test("a jump in a scalar has its true mass, and leaves the flow as it is", function()
  for rho, exact in pairs { ["y > 0.02 and 3 or 1"] = 2.94, ["2 + sin(2 * pi * x)"] = 1.96 } do
    local state = "{ rho = " .. rho .. ", p = 0, %s }"
    local dyed = start(state:format "scalars = { dye = y > 0.02 and 1 or 0 }",
      "scalars = { dye = {} },")
    t.near(dyed:summary().totals.scalars.dye.initial / exact, 1, 3e-3, rho)
    expect_same_density(dyed, start(state:format ""))
  end
end)

t.finish()
