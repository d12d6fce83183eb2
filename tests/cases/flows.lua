-- Short cases for the tests of boundaries, materials and mesh motion.
local t = require "harness"

local flows = {}

local FRAME = [[
package.path = %q .. package.path
local function strip(n)
  return { box = { lower = { 0, 0 }, upper = { 1, 2 / n }, cells = { n, 2 } }, periodic = { "y" } }
end
local function square(n)
  return { box = { lower = { 0, 0 }, upper = { 1, 1 }, cells = { n, n } } }
end
local function disc(numbers) return { file = require("lib.mesh").gmsh(%q, numbers) } end
local gas, sin, cos, pi = { "ideal", gamma = 1.4, cv = 2.5 }, math.sin, math.cos, math.pi
local cut = { cut = { from = { 0, 0 }, to = { 1, 0 }, points = 101 } }
local case = (function() %s end)()
case.output = case.output or {}
case.output.fields, case.output.report = case.output.fields or {}, false
return case
]]

-- `text` returns a case, and may use the names that FRAME defines.
function flows.run(text, params)
  local cases, geometry = t.source .. "/scripts/cases/?.lua;", t.source .. "/tests/cases/disc.geo"
  return t.run(FRAME:format(cases, geometry, text), params)
end

function flows.errors(text, params) return flows.run(text, params):expect(0):summary().errors end

function flows.last(run, name)
  local rows = run:expect(0):csv(name)
  return rows[#rows]
end

return flows
