-- What the topics of this folder share. `make check` runs each topic on small meshes; `make
-- validate` sets PANTA_FIGURES to a folder, and they run in full and leave their figures there.
local json = require "dkjson"
local t = require "harness"

local cases = t.source .. "/scripts/cases/"
package.path = cases .. "?.lua;" .. package.path

local folder = os.getenv("PANTA_FIGURES")
local v = { full = folder ~= nil, finish = t.finish }

function v.size(small, full) return v.full and full or small end

-- The mesh size in use, and the factor by which an error of that order exceeds the full size's.
function v.mesh(small, full, order)
  local n = v.size(small, full)
  return n, (full / n) ^ order
end

function v.reference(name) return t.csv(cases .. "reference/" .. name .. ".csv") end

local WRAPPER = [[
package.path = %q .. package.path
local case = dofile(%q)
local output = case.output or {}
case.output, case.scheme = output, case.scheme or {}
output.report, output.every, output.lines = false, nil, output.lines or {}
output.fields = case.scheme.cleaning and output.fields or {}
for _, line in pairs(output.lines) do line.reference = nil end
%s
return case
]]

-- Runs a shipped case to its end, without frames or report. `changes` is Lua that may alter `case`.
function v.run(name, params, changes, options)
  local text = WRAPPER:format(cases .. "?.lua;", t.case(name), changes or "")
  return t.run(t.write(name .. ".lua", text), params, options):expect(0)
end

-- The same for a run that must give no warning.
function v.run_healthy(...)
  local run = v.run(...)
  t.equal(table.concat(run:summary().warnings, "\n"), "", "warnings")
  return run
end

local item, items = nil, 0

local function record(label, measured, limit, holds)
  table.insert(item.figures, { label = label, measured = measured, limit = limit, holds = holds })
  print(("#   %-62s %10s  %-11s %s"):format(label, measured, limit, holds and "ok" or "MISS"))
  io.stdout:flush()
end

function v.at_most(label, value, limit)
  record(label, ("%.3g"):format(value), ("<= %.3g"):format(limit), value <= limit)
end

function v.at_least(label, value, limit)
  record(label, ("%.3g"):format(value), (">= %.3g"):format(limit), value >= limit)
end

function v.above(label, value, limit)
  record(label, ("%.3g"):format(value), ("> %.3g"):format(limit), value > limit)
end

function v.below(label, value, limit)
  record(label, ("%.3g"):format(value), ("< %.3g"):format(limit), value < limit)
end

-- A share, of either sign, whose size is limited.
function v.within(label, share, limit)
  record(label, ("%.3g%%"):format(100 * share), ("<= %.3g%%"):format(100 * limit),
    math.abs(share) <= limit)
end

function v.holds(label, truth) record(label, truth and "yes" or "no", "yes", truth) end

-- A panel of the topic's picture. Each curve is { x, y, label }; "reference" is drawn as a black
-- line and "data" as dots. With `rows` in place of curves, the panel is an image of the `extent`
-- { left, bottom, right, top }, or of the unit square.
function v.plot(title, panel)
  table.insert(item.plots, { title = title, curves = { table.unpack(panel) }, log = panel.log,
    rows = panel.rows, extent = panel.extent })
end

-- One test. All its figures are printed before it fails for those that miss. Those that were
-- measured before a skip count.
function v.item(name, body)
  items = items + 1
  t.test(name, function()
    item = { name = name, figures = {}, plots = {} }
    local started = os.time()
    local outcome, why = t.try(body)
    if outcome == "failed" then v.holds("runs to its end", false) end
    item.skipped = outcome == "skipped" and why or nil
    if folder then
      local topic = arg[0]:match("([^/]*)%.lua$")
      t.write(("%s/%s.%02d.json"):format(folder, topic, items), json.encode(item))
      print(("#   (%d s)"):format(os.time() - started))
    end
    if outcome == "failed" then error(why, 0) end
    if item.skipped and #item.figures == 0 then t.skip(why) end
    if item.skipped then t.optional(function() t.skip(why) end) end
    t.ok(#item.figures > 0, "there are figures")
    for _, figure in ipairs(item.figures) do
      if not figure.holds then error("a figure misses its limit", 0) end
    end
  end)
end

return v
