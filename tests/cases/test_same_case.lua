-- Every process reads the same case from one file, or the run is refused.
local t = require "harness"

local function case(prelude)
  return [[
local case = {
  mesh = { box = { lower = { 0, 0 }, upper = { 1, 1 }, cells = { 8, 8 } } },
  material = { eos = { "ideal", gamma = 1.4 } },
  initial = { rho = 1, p = 1 },
  boundary = { xmin = "slip", xmax = "slip", ymin = "slip", ymax = "slip" },
  time = { stop = param("stop", 0.01) },
  output = { report = false, fields = {} },
}
local rank = tonumber(os.getenv("OMPI_COMM_WORLD_RANK") or 0)
]] .. prelude .. "\nreturn case"
end

t.test("pairs and next give numbers, strings, booleans and objects, each in order", function()
  t.check(case [[
local order = { -math.huge, -1, 0.5, 1, 2, 10, math.maxinteger - 1, math.maxinteger, 2.0 ^ 63,
  "", "10", "2", "B", "a", "a\0", "a\0b", "ab", "é", false, true }
for n = 1, 50 do
  order[#order + 1] = n % 2 == 0 and {} or function() return n end
  for _ = 1, n % 7 do local _ = {} end
  collectgarbage()
end
local places = {}
for place = #order, 1, -1 do places[order[place] ] = place end
for _, start in ipairs { pairs, function(table) return next, table end } do
  local count = 0
  for key, place in start(places) do
    count = count + 1
    assert(place == count and rawequal(key, order[count]), count)
  end
  assert(count == #order)
end
assert(next(places, "a") == "a\0" and next(places, 2) == 10 and next(places, 2) == 10)
assert(next({}) == nil and next(places, order[#order]) == nil)]]):expect(0)
end)

t.test("loops may nest, clear entries and use __pairs, and long ones are quick", function()
  t.check(case [[
local set, seen = { a = 1, b = 2, c = 3, d = 4 }, ""
for outer in pairs(set) do
  set[outer], set.c = nil, nil
  for inner in pairs(set) do seen = seen .. outer .. inner .. " " end
end
assert(seen == "ab ad bd " and next(set) == nil, seen)
set.z = 1
assert(next(set) == "z")
local proxy = setmetatable({}, { __pairs = function() return ipairs { 7 } end })
for key in pairs(proxy) do seen = key end
assert(seen == 1 and not pcall(next, 3))
local many, sum = {}, 0
for n = 1, 50000 do many["k" .. n] = n end
for _, n in pairs(many) do sum = sum + n end
assert(sum == 50000 * 50001 // 2)]]):expect(0)
end)

local FORCES = case [[
case.output.forces = {}
for name in pairs(case.boundary) do table.insert(case.output.forces, name) end]]

local function expect_forces(run)
  local forces = run:expect(0):csv("forces")
  t.near(forces[#forces]["xmin.fx"], -1, 1e-13)
  t.near(forces[#forces]["ymin.fy"], -1, 1e-13)
end

t.test("a list that pairs builds is the same after a restart, and on two ranks", function()
  for stop = 1, 4 do expect_forces(t.run(FORCES, { stop = stop }, { out = "a", "--restart" })) end
  expect_forces(t.run(FORCES, nil, { ranks = 2 }))
end)

t.test("ranks whose settings differ are refused, and the setting is named", function()
  for change, key in pairs {
    ["case.material.eos.gamma = 1.4 + rank / 10"] = "gamma = 1.5",
    ["case.mesh.box.cells[1] = 8 + rank"] = "mesh.box.cells",
    ["if rank == 1 then case.gravity = { 0, -1 } end"] = "gravity",
    ["case.output.probes = {} for n = 1, 40 do case.output.probes['p' .. n] = { 0.5, rank } end"] =
      "output.probes",
  } do
    t.run(case(change), nil, { ranks = 2 }):expect(2, "the ranks' settings differ", key)
  end
end)

t.finish()
