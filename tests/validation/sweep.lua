-- The stability sweep: faint noise on a steady state must not grow. sweep/axes.lua lists what
-- varies. SWEEP='mach=3 mesh=box' fixes some axes; SWEEP_SEED and SWEEP_RUNS draw another sample.
local measure = require "measure"
local t = require "harness"
local v = require "validation"

local folder = t.source .. "/tests/validation/sweep/"
package.path = folder .. "?.lua;" .. package.path
local setup, warned = require "setup", require "warned"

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

local function due_warning(choice)
  for _, entry in ipairs(warned) do
    local matches = true
    for _, axis in ipairs(setup.axes) do
      local wanted = entry[axis.name] or choice[axis.name]
      local names = type(wanted) == "table" and table.concat(wanted, " ") or wanted
      matches = matches and (" " .. names .. " "):find(" " .. choice[axis.name] .. " ", 1, true)
    end
    if matches then return entry.warning end
  end
end

local function run_with(choice, noise)
  local here, params = t.shell("pwd").stdout:sub(1, -2), { noise = noise }
  for name, option in pairs(choice) do params[name] = option end
  local options = { out = noise == 0 and "quiet" or "out", env = { SWEEP_FOLDER = here } }
  return t.run(folder .. "noise.lua", params, options)
end

-- The same norms as the summary's errors, of the difference between two runs along their cuts.
local function differences(s, noisy, quiet)
  local a, b, sums = noisy:csv("across"), quiet:csv("across"), { rho = 0, momentum = 0, p = 0 }
  for i = 1, #a do
    sums.rho, sums.p = sums.rho + (a.rho[i] - b.rho[i]) ^ 2, sums.p + (a.p[i] - b.p[i]) ^ 2
    for _, u in ipairs { "u", "v", "w" } do
      sums.momentum = sums.momentum + (a.rho[i] * a[u][i] - b.rho[i] * b[u][i]) ^ 2
    end
  end
  for name, sum in pairs(sums) do sums[name] = { l2 = math.sqrt(sum / #a * setup.volume(s)) } end
  return sums
end

-- Also returns the run.
local function growth_of(choice)
  local s, run = setup.combine(choice), run_with(choice, setup.NOISE)
  if run.status == 3 then return math.huge, run end
  local summary = run:expect(0):summary()
  local errors = s.is_inexact and differences(s, run, run_with(choice, 0):expect(0))
  local growth = setup.growth(s, errors or summary.errors, summary.time)
  for _, dye in ipairs(s.has_scalar and run:csv("across").dye or {}) do
    if tonumber(dye) then growth = math.max(growth, math.abs(dye - 0.5) / setup.NOISE) end
  end
  return growth, run
end

v.item("Stability sweep", function()
  local choices, needed = order_by_novelty(draw_candidates(4000))
  local runs, worst, growing, warning_runs = math.min(RUNS, #choices), 0, 0, 0
  for n = 1, runs do
    local growth, run = growth_of(choices[n])
    local grows, due = growth > LIMIT or growth ~= growth, due_warning(choices[n])
    local warns = grows and due and run.stderr:find(due, 1, true)
    if grows or FIXED ~= "" then
      print(("#   %9.3g  %s%s"):format(growth, describe(choices[n]), warns and " (warns)" or ""))
    end
    if warns then
      warning_runs = warning_runs + 1
    else
      worst, growing = math.max(worst, growth), growing + (grows and 1 or 0)
    end
  end
  if v.full then v.at_least("combinations, against those that pair all options", runs, needed) end
  v.at_most(("of %d combinations, those that grow without a warning"):format(runs), growing, 0)
  v.at_most(("largest final noise over the initial, but for %d that warn"):format(warning_runs),
    worst, LIMIT)
end)

-- Each of these rests on another term of the scheme, and a short sample may hold none of them.
v.item("Noise in the hardest combinations", function()
  for _, options in ipairs {
    "mach=0.9 motion=lagrangian scheme=hll",
    "mach=0.001 boundary=slip scheme=hll",
    "mach=20 motion=lagrangian",
    "motion=lagrangian scheme=theta_0.7",
    "material=water boundary=closed_slip scheme=theta_0.5 load=gravity",
    "material=water boundary=closed_slip motion=smoothed scheme=theta_0.7 load=gravity",
    "mesh=irregular boundary=dirichlet_to_outflow",
    "mesh=irregular mach=0.001 boundary=outflow_to_outflow limiter=none",
    "mesh=irregular_flat_30 material=viscous_water boundary=open_tank",
    "mesh=flat_1000 mach=0.001 boundary=reservoir_to_pressure",
    "dim=3 mesh=irregular boundary=open_tank load=background",
    "mesh=irregular material=mie_gruneisen boundary=free_surface motion=lagrangian load=gravity",
    "mesh=irregular mach=0.03 boundary=slip load=background",
  } do
    local choice = {}
    for _, axis in ipairs(setup.axes) do choice[axis.name] = axis.options[1][1] end
    for name, option in options:gmatch("(%S+)=(%S+)") do choice[name] = option end
    v.at_most(options, growth_of(choice), LIMIT)
  end
end)

v.finish()
