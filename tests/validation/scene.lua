-- Small cases for the topics `openings` and `step`, written in place.
local t = require "harness"

local scene = {}

local HEAD = [[
package.path = %q .. package.path
local sin, cos, pi, exp = math.sin, math.cos, math.pi, math.exp
local air = { "ideal", gamma = 1.4 }
local water = { "stiffened", gamma = 4.4, rho0 = 1000, c0 = 1500, p0 = 1e5 }

-- A rectangle of nx by ny cells: regular, irregular, or with two layers of cells in 3D.
local function rectangle(width, height, nx, ny)
  local box = { lower = { 0, 0 }, upper = { width, height }, cells = { nx, ny } }
  local grid = param("grid", "box")
  if grid == "irregular" then return { file = require("lib.mesh").jittered(box) } end
  if grid == "3D" then box.lower[3], box.upper[3], box.cells[3] = 0, 2 * height / ny, 2 end
  return { box = box }
end

local case = (function() %s end)()
case.output = case.output or {}
case.output.fields, case.output.report = {}, false
return case
]]

-- `text` returns a case, and may use what HEAD defines.
function scene.run(text, params)
  return t.run(HEAD:format(t.source .. "/scripts/cases/?.lua;", text), params):expect(0)
end

function scene.last(column) return column[#column] end

-- The largest distance of a field from a value, at the end of a run.
function scene.spread(summary, field, value)
  local range = summary.range[field]
  return math.max(range.max - value, value - range.min)
end

return scene
