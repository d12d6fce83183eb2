-- A skip must hide neither a failure nor the checks that could be made.
local t = require "harness"

local function run(body)
  local folders = ("%s/tests/cases/?.lua;%s/tests/validation/?.lua;"):format(t.source, t.source)
  t.write("topic.lua", ([[
package.path = %q .. package.path
local t, v = require "harness", require "validation"
%s
t.finish()]]):format(folders, body))
  return t.shell('PANTA_FIGURES="$PWD" TMPDIR="$PWD" lua5.4 topic.lua', { PANTA = t.command })
end

t.test("a figure that misses fails its item, although a skip follows", function()
  local result = run [[v.item("a", function() v.at_most("drift", 1, 0) t.shared("absent") end)]]
  t.contains(result:expect(1).stdout, "not ok 1 - a")
end)

t.test("figures that hold count, and the rest is reported as not measured", function()
  local result = run [[v.item("a", function() v.at_most("drift", 0, 1) t.shared("absent") end)]]
  t.contains(result:expect(0).stdout, "ok 1 - a\nok 2 - a, in part # SKIP no ../shared/absent")
  t.contains(t.read("topic.01.json"), "no ../shared/absent")
  t.contains(run [[v.item("a", function() t.skip("why") end)]]:expect(0).stdout, "1 - a # SKIP why")
end)

t.test("a skip in an optional part ends only that part", function()
  local test = [[t.test("a", function() t.optional(function() %s end) t.equal(1, %d) end)]]
  t.contains(run(test:format('t.skip("why")', 2)):expect(1).stdout, "1, not 2")
  t.contains(run(test:format('t.skip("why")', 1)):expect(0).stdout, "1 passed, 0 failed, 1 skipped")
  t.contains(run(test:format("t.equal(3, 4)", 1)):expect(1).stdout, "3, not 4")
end)

t.test("an error that is a table is no skip", function()
  run [[t.test("a", function() error({}) end)]]:expect(1)
  run [[v.item("a", function() v.holds("x", true) error({}) end)]]:expect(1)
end)

t.finish()
