-- A background that cannot be kept is refused.
local t = require "harness"

local TANK = [[
local tilt, weight = param("tilt", 0.0), param("weight", 1.0)
local function rest(x, y)
  return { rho = y < 0.4 and 2 or 1, p = tilt * x + weight * 10 * (0.4 - y) * (y < 0.4 and 2 or 1) }
end
return {
  mesh = {
    box = { lower = { 0, 0 }, upper = { 1, 1 }, cells = { 7, 7 } },
    periodic = param("periodic", false) and { "y" } or nil,
  },
  material = { eos = { "ideal", gamma = 1.4 }, p_ref = 1e5 },
  gravity = { 0, -10 }, background = rest, initial = rest,
  motion = param("moves", false) and "lagrangian" or nil,
  boundary = { default = "slip" },
  time = { stop = 0.1 },
  output = { fields = {}, report = false },
}
]]

t.test("a hydrostatic background with a jump passes without a warning", function()
  t.equal(#t.run(TANK):expect(0):summary().warnings, 0)
end)

t.test("a background that is not hydrostatic is refused", function()
  t.run(TANK, { weight = 0 }):expect(2, "background", "hydrostatic")
  t.run(TANK, { tilt = 5 }):expect(2, "background", "hydrostatic")
end)

t.test("a slight imbalance is warned of", function()
  t.contains(t.run(TANK, { weight = 1.02 }):expect(0):summary().warnings[1], "by 2%")
end)

t.test("a background is refused on a moving mesh, and along a periodic axis", function()
  t.run(TANK, { moves = true }):expect(2, "background", "motion")
  t.run(TANK, { periodic = true }):expect(2, "background", "periodic")
end)

t.finish()
