-- The stability sweep: faint noise on a steady state must not grow. sweep/axes.lua lists what
-- varies. SWEEP='mach=3 mesh=box' fixes some axes; SWEEP_SEED and SWEEP_RUNS draw another sample.
local measure = require "measure"
local t = require "harness"
local v = require "validation"

local folder = t.source .. "/tests/validation/sweep/"
package.path = folder .. "?.lua;" .. package.path
local known, setup = require "known", require "setup"

-- Noise may pass from the velocity to another variable, and so double in the measure.
local LIMIT = 2
local FIXED = os.getenv("SWEEP") or ""
local RUNS = tonumber(os.getenv("SWEEP_RUNS")) or v.size(24, 300)

local function describe(choice)
  return table.concat(measure.map(setup.axes, function(axis)
    return axis.name .. "=" .. choice[axis.name]
  end), " ")
end

local function draw_candidates(count)
  local candidates, seen = {}, {}
  math.randomseed(tonumber(os.getenv("SWEEP_SEED")) or 1)
  for _ = 1, 20 * count do
    local choice = {}
    for _, axis in ipairs(setup.axes) do
      choice[axis.name] = axis.options[math.random(#axis.options)][1]
    end
    for name, option in FIXED:gmatch("(%S+)=(%S+)") do choice[name] = option end
    if setup.combine(choice) and not seen[describe(choice)] then
      candidates[#candidates + 1], seen[describe(choice)] = choice, true
    end
    if #candidates == count then break end
  end
  return candidates
end

local function option_pairs(choice)
  local list, words = {}, {}
  for word in describe(choice):gmatch("%S+") do
    for _, earlier in ipairs(words) do list[#list + 1] = earlier .. " " .. word end
    words[#words + 1] = word
  end
  return list
end

-- Those come first that bring the most new pairs of options, so that even a short sample is broad.
-- Also returns how many it takes to hold every pair among the candidates.
local function order_by_novelty(candidates)
  local ordered, taken, covered, needed = {}, {}, {}, 0
  local lists = measure.map(candidates, option_pairs)
  for least = #lists[1], 0, -1 do
    for n, list in ipairs(lists) do
      local new = 0
      for _, pair in ipairs(list) do new = new + (covered[pair] and 0 or 1) end
      if new >= least and not taken[n] then
        for _, pair in ipairs(list) do covered[pair] = true end
        ordered[#ordered + 1], taken[n] = candidates[n], true
        needed = new > 0 and #ordered or needed
      end
    end
  end
  return ordered, needed
end

local function known_reason(choice)
  for _, entry in ipairs(known) do
    local matches = true
    for _, axis in ipairs(setup.axes) do
      local wanted = entry[axis.name] or choice[axis.name]
      local names = type(wanted) == "table" and table.concat(wanted, " ") or wanted
      matches = matches and (" " .. names .. " "):find(" " .. choice[axis.name] .. " ", 1, true)
    end
    if matches then return entry.reason end
  end
end

local function growth_of(choice)
  local here = t.shell("pwd").stdout:sub(1, -2)
  local run = t.run(folder .. "noise.lua", choice, { out = "out", env = { SWEEP_FOLDER = here } })
  if run.status == 3 then return math.huge end
  local s = setup.combine(choice)
  local growth = setup.growth(s, run:expect(0):summary().errors)
  for _, dye in ipairs(s.has_scalar and run:csv("across").dye or {}) do
    if tonumber(dye) then growth = math.max(growth, math.abs(dye - 0.5) / setup.NOISE) end
  end
  return growth
end

v.item("Stability sweep", function()
  local choices, needed = order_by_novelty(draw_candidates(4000))
  local runs, worst, growing, excused = math.min(RUNS, #choices), 0, 0, {}
  for _, entry in ipairs(known) do excused[entry.reason] = { runs = 0, growing = 0 } end
  for n = 1, runs do
    local growth, tally = growth_of(choices[n]), excused[known_reason(choices[n])]
    local grows = (growth > LIMIT or growth ~= growth) and 1 or 0
    if grows > 0 or FIXED ~= "" then
      print(("#   %9.3g  %s%s"):format(growth, describe(choices[n]), tally and " (known)" or ""))
    end
    if tally then
      tally.runs, tally.growing = tally.runs + 1, tally.growing + grows
    else
      worst, growing = math.max(worst, growth), growing + grows
    end
  end
  if v.full then v.at_least("combinations, against those that pair all options", runs, needed) end
  v.at_most(("of %d combinations, those that grow, but for the known"):format(runs), growing, 0)
  v.at_most("largest final noise among them, over the initial", worst, LIMIT)
  for _, entry in ipairs(known) do
    local tally = excused[entry.reason]
    if tally then v.known_failure(entry.reason, tally.growing, tally.runs) end
    excused[entry.reason] = nil
  end
end)

v.finish()
