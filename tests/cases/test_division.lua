-- However a mesh is divided among ranks, the solution is that of one rank.
local t = require "harness"

local divided = t.source .. "/tests/cases/divided.lua"

-- The last frame's values by field and component, each under the place where it started.
local function last_values(run)
  local frames, values = run:frames(), {}
  local first, last = frames[1], frames[#frames]
  local function note(fields, n, points)
    local place = {}
    for k = 1, 3 do
      local sum = 0
      for _, point in ipairs(points) do sum = sum + first.points[point][k] end
      place[k] = ("%.6f "):format(sum + 1e-6 / 7)
    end
    for name, rows in pairs(fields) do
      values[name] = values[name] or {}
      for k, value in ipairs(rows[n]) do values[name][table.concat(place) .. k] = value end
    end
  end
  last.at_points.position = last.points
  for n = 1, #first.points do note(last.at_points, n, { n }) end
  for n, corners in ipairs(first.corners) do note(last.at_elements, n, corners) end
  return values
end

-- The largest difference as a share of its field's range, with room for the rounding of a field
-- that is all but uniform.
local function difference(values, wanted)
  local worst, culprit = 0, ""
  for name, field in pairs(wanted) do
    local low, high = math.huge, -math.huge
    for _, value in pairs(field) do low, high = math.min(low, value), math.max(high, value) end
    local range = math.max(high - low, 1e-6 * math.max(high, -low), 1e-300)
    for place, value in pairs(field) do
      local share = math.abs(values[name][place] - value) / range
      if share > worst or share ~= share then worst, culprit = share, name .. " at " .. place end
    end
  end
  return worst, culprit
end

local function expect_same_balance(summary, wanted)
  for _, name in ipairs { "steps", "rejected_steps", "elements", "cells", "vertices" } do
    t.equal(summary[name], wanted[name], name)
  end
  for _, name in ipairs { "mass", "energy" } do
    local total, serial = summary.totals[name], wanted.totals[name]
    t.near(total.final - total.initial, serial.final - serial.initial,
      1e-12 * math.abs(serial.initial), "the change of " .. name)
  end
end

local function agrees(name, rank_counts, params, inspect)
  t.test(name, function()
    local serial = t.run(divided, params):expect(0)
    local wanted = last_values(serial)
    for _, ranks in ipairs(rank_counts) do
      local run = t.run(divided, params, { ranks = ranks }):expect(0)
      local worst, culprit = difference(last_values(run), wanted)
      print(("# %d ranks differ by %.1e"):format(ranks, worst))
      t.at_most(worst, 1e-8, culprit)
      expect_same_balance(run:summary(), serial:summary())
      if inspect then inspect(run) end
    end
  end)
end

-- `ALL_RANKS=1` runs each case on 2, 3 and 4 ranks.
local function on(ranks) return os.getenv("ALL_RANKS") and { 2, 3, 4 } or { ranks } end

agrees("a shock", on(4), { case = "explosion", n = 24 })
agrees("a periodic vortex at low Mach", on(3), { case = "taylor_green", n = 24, stop = 1 })
agrees("the cavity", on(4), { case = "cavity", n = 16 })
agrees("a solid in 3D", on(3), { case = "solid_explosion", n = 8, layers = 5, steps = 8 })
agrees("the sloshing tank", on(2), { case = "sloshing", n = 24, steps = 150 })

agrees("a viscous, conducting fluid", { 2 }, { case = "double_shear_layer", n = 20 })
agrees("an energy that is not linear in p, with outflow", { 2 },
  { case = "impact", n = 20, open = true })
agrees("AMG in 3D", { 4 }, { case = "abc_flow", n = 5, solver = "amg", steps = 3 })
agrees("a stiffened solid with free faces, two cells wide", { 3 }, { case = "plate", n = 12 })
agrees("open and curved boundaries, moving", { 4 }, { case = "cylinder", n = 20, zeta = 2 })
agrees("rejected steps", { 3 }, { case = "explosion", n = 20, cfl = 4, zeta = 0, steps = 6 },
  function(run) t.at_least(run:summary().rejected_steps, 1) end)
agrees("one element a rank, with AMG in CHOLMOD's place", { 8 },
  { case = "taylor_green", n = 2, jittered = true, stop = 3, solver = "cholmod" }, function(run)
    run:expect(0, 'works on one rank only, so this run uses "amg"')
    t.equal(run:summary().linear_solver, "amg")
  end)

local function expect_one_error(run, status, ...)
  t.equal(select(2, run:expect(status, ...).stderr:gsub("panta: error", "")), 1, run.stderr)
end

t.test("more ranks than a mesh can feed are refused", function()
  expect_one_error(t.run(divided, { case = "taylor_green", n = 1 }, { ranks = 2 }), 2,
    "too few for 2 ranks")
  expect_one_error(t.run(divided, { case = "taylor_green", n = 1, jittered = true }, { ranks = 3 }),
    2, "2 elements, too few for 3 ranks")
end)

-- Only the last of three ranks holds anything beyond x = 2.5.
local strip = [[
return {
  mesh = { box = { lower = { 0, 0 }, upper = { 3, 1 }, cells = { 24, 8 } } },
  material = { eos = { "ideal", gamma = 1.4, cv = 2.5 } },
  initial = function(x) return { rho = 1, p = %s } end,
  boundary = %s,
  motion = %s,
  time = { stop = 1, max_dt = 0.05 },
}]]

t.test("what one rank finds wrong ends all, with the message of a serial run", function()
  for _, trial in ipairs {
    { "1", "{ xmin = 'slip', ymin = 'slip', ymax = 'slip' }", "nil", 2, "no condition for 'xmax'" },
    { "x < 2.9 and 1 or -1", "{ default = 'slip' }", "nil", 2, "is not positive" },
    { "1", "{ default = 'slip' }", [[{ "prescribed", velocity = function(x, y)
        return { x > 2.8 and y == 0.5 and 1 or 0, 0 } end }]], 3, "inside out" },
  } do
    local case = strip:format(table.unpack(trial))
    t.run(case):expect(trial[4], trial[5])
    expect_one_error(t.run(case, {}, { ranks = 3 }), trial[4], trial[5])
  end
end)

t.test("a motion plugin that smooths on some ranks only is refused, and nothing hangs", function()
  local source = t.read(t.source .. "/plugins/meshmotion/laplace.c"):gsub('"laplace"', '"uneven"')
  t.write("uneven.c", (source:gsub("return task", "return task->position[0][0] < 1.5 || task")))
  t.shell(("cc -shared -fPIC -I%s/core/include uneven.c -o uneven.so"):format(t.quote(t.source)))
    :expect(0)
  local case = strip:format("1", "{ default = 'slip' }", "'uneven'")
  expect_one_error(t.run(case, {}, { ranks = 3, env = { PANTA_PLUGIN_PATH = "." } }), 2,
    "does not call smooth() alike on all ranks")
end)

t.test("ranks share out the processors, unless told otherwise", function()
  local processors = tonumber(t.shell("env -u OMP_NUM_THREADS nproc").stdout)
  t.shell(("env -u OMP_NUM_THREADS %s --bind-to none %s run %s n=8 steps=1 --out a")
    :format(t.mpirun(2), t.quote(t.command), t.quote(divided))):expect(0)
  t.equal(t.json(t.read("a/summary.json")).threads, math.max(1, processors // 2))
  local params = { case = "explosion", n = 72, steps = 3 }
  local one, two = t.run(divided, params, { ranks = 2 }):expect(0),
    t.run(divided, params, { ranks = 2, threads = 2 }):expect(0)
  t.equal(two:summary().threads, 2)
  t.ok(one:read("history.csv") == two:read("history.csv"), "threads change no bit")
end)

t.finish()
