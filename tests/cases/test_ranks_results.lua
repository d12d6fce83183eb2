-- Under mpirun, the results, messages and statuses are those of one rank.
local t = require "harness"

-- From the time TROUBLE_AT on, rank 1 meets TROUBLE.
local case = [[
local n, kind = param("n", 8), param("kind", "gas")
local z = kind == "solid" or nil
local trouble, trouble_at = os.getenv("TROUBLE"), tonumber(os.getenv("TROUBLE_AT"))
local function meet_trouble(time)
  if not trouble or time < trouble_at or os.getenv("OMPI_COMM_WORLD_RANK") ~= "1" then return end
  if trouble == "error" then error("this rank alone fails") end
  io.popen(trouble):close()
  trouble = nil
end
local function lid(_, _, _, time)
  meet_trouble(time)
  return { 0.1 * time, 0, z and 0 }
end
local function state(x, y)
  local wave = math.sin(2 * math.pi * x + 0.3) * math.sin(math.pi * y)
  local jump = math.abs(x - 0.43) + math.abs(y - 0.51) < 0.3 and 0.5 or 0
  return { rho = 1 + 0.3 * wave + jump, p = 1 + 0.2 * wave, velocity = { 0.3 * wave, 0, z and 0 } }
end
-- On vertices, edges and faces, so also on those between ranks, and across the periodic sides.
local points = { given = { param("x", 0.3), param("y", 0.6), z and 0.2 } }
for i = 0, 16 do
  for j = 0, 16 do points[("p%d_%d"):format(i, j)] = { i / 16, j / 16, z and (i + j) % 5 / 4 } end
end
return {
  mesh = { box = { lower = { 0, 0, z and 0 }, upper = { 1, 1, z and 1 },
    cells = { n, n, z and 4 } }, periodic = { "x" } },
  material = { eos = { "ideal", gamma = 1.4, cv = 2.5 }, p_ref = kind == "slow" and 1e6 or 0,
    cs = z and 1, ch = z and 0.5, mu = z and 0.01 },
  initial = state,
  exact = function(x, y, _, time)
    if os.getenv("IN_EXACT") then meet_trouble(time) end
    return state(x, y)
  end,
  boundary = { default = { "wall", velocity = lid }, ymax = { "wall", velocity = lid } },
  motion = kind == "moving" and { "smoothed", zeta = 1 } or nil,
  scheme = { cleaning = z and { A = 1, J = 1 }, tolerance = 1e-13 },
  time = { stop = param("stop", 0.12), max_dt = 0.01, max_steps = param("steps", 1000) },
  output = { every = 0.06, checkpoint_every = 0.03, report = param("report", false),
    lines = { cut = { from = { 0, -0.125, z and 0 }, to = { 1, 0.875, z and 1 }, points = 33 } },
    probes = points, tracers = points, forces = { "ymax", "ymin" } },
}
]]

local function count(text, part) return select(2, text:gsub(part, "")) end

local function expect_close(value, wanted, what)
  if type(wanted) == "table" then
    for key in pairs(wanted) do expect_close(value[key], wanted[key], what .. "." .. key) end
  elseif type(wanted) == "number" then
    t.near(value, wanted, 1e-8 * (1 + math.abs(wanted)), what)
  else
    t.equal(value, wanted, what)
  end
end

local function expect_same_numbers(run, serial)
  for _, name in ipairs { "cut", "probes", "tracers", "forces", "history" } do
    local csv, wanted = run:csv(name), serial:csv(name)
    t.equal(#csv, #wanted, "rows of " .. name)
    for _, column in ipairs(wanted.names) do
      if column ~= "iterations" then expect_close(csv[column], wanted[column], name .. column) end
    end
  end
  local summary, wanted = run:summary(), serial:summary()
  for _, key in ipairs { "status", "time", "steps", "elements", "cells", "vertices", "range",
    "totals", "errors" } do
    expect_close(summary[key], wanted[key], key)
  end
end

-- Elements by their centres, with their fields and the mean of p over their corners.
local function elements_of(frame)
  local elements = {}
  for n, corners in ipairs(frame.corners) do
    local sum, p = { 0, 0, 0 }, 0
    for _, point in ipairs(corners) do
      for k = 1, 3 do sum[k] = sum[k] + frame.points[point][k] + 1e-5 / 7 end
      p = p + frame.at_points.p[point][1] / #corners
    end
    local key, element = ("%.4f %.4f %.4f"):format(table.unpack(sum)), { p = p }
    for name, values in pairs(frame.at_elements) do element[name] = values[n] end
    t.equal(elements[key], nil, "a second element at " .. key)
    elements[key] = element
  end
  return elements
end

local function expect_same_frames(run, serial)
  local frames, wanted = run:frames(), serial:frames()
  t.equal(#frames, #wanted, "frames")
  for n, frame in ipairs(frames) do
    t.equal(frame.time, wanted[n].time)
    t.equal(#frame.corners, #wanted[n].corners, "elements")
    expect_close(elements_of(frame), elements_of(wanted[n]), "frame " .. n)
  end
end

-- Without the progress and the cost, which the clock decides.
local function messages(run)
  return (run.stderr:gsub("panta: step[^\n]*\n", ""):gsub(" in %d.*", ""))
end

local function pictures(run)
  local found = {}
  for data in run:read("report.html"):gmatch('image/png;base64,([^"]*)') do
    found[#found + 1] = data
  end
  return found
end

for _, trial in ipairs { { 4, kind = "gas" }, { 3, kind = "moving" },
  { 3, kind = "solid", n = 4 } } do
  t.test(("%d ranks write the results of one: %s"):format(trial[1], trial.kind), function()
    local params = { kind = trial.kind, n = trial.n, report = true }
    local serial = t.run(case, params):expect(0)
    local run = t.run(case, params, { ranks = trial[1] }):expect(0)
    expect_same_numbers(run, serial)
    t.equal(messages(run), messages(serial))
    t.equal(count(run.stderr, "finished"), 1)
    local summary = run:summary()
    t.equal(summary.ranks, trial[1])
    t.at_least(summary.peak_memory_bytes, summary.loop_memory_bytes)
    t.at_least(summary.loop_memory_bytes, 1e6)
    t.at_least(summary.traffic_per_step.halo_bytes, 8 * summary.traffic_per_step.halo_messages)
    t.at_least(summary.traffic_per_step.halo_messages, 1)
    local figures = count(serial:read("report.html"), "<figure>")
    t.equal(count(run:read("report.html"), "<figure>"), figures)
    t.ok(table.concat(pictures(run)) == table.concat(pictures(serial)), "the same pictures")
    t.equal(count(run:read("fields.pvd"), "%.pvtu"), 3)
    expect_same_frames(run, serial)
  end)
end

local function restart(run, params, ranks)
  return t.run(case, params, { out = run.out, ranks = ranks, "--restart" })
end

t.test("a checkpoint of any number of ranks serves any other", function()
  local function until_time(stop) return { kind = "moving", stop = stop } end
  local run = t.run(case, until_time(0.03), { ranks = 2 }):expect(0)
  restart(run, until_time(0.06)):expect(0, "restarting at t = 0.03")
  restart(run, until_time(0.09), 3):expect(0, "restarting at t = 0.06")
  restart(run, until_time(0.12), 2):expect(0, "restarting at t = 0.09")
  local serial = t.run(case, until_time(0.12)):expect(0)
  expect_same_numbers(run, serial)
  t.equal(table.concat(t.list(run.out), " "):match("fields_.*vtu"), "fields_0000.pvtu "
    .. "fields_0000_0.vtu fields_0000_1.vtu fields_0001.vtu fields_0002.pvtu fields_0002_0.vtu "
    .. "fields_0002_1.vtu")
  expect_same_frames(run, serial)
  t.run(case, { stop = 0 }, { out = run.out }):expect(0, "replacing")
  t.equal(table.concat(t.list(run.out), " "):match("fields_.*vtu"), "fields_0000.vtu")
end)

t.test("arrays of several pieces keep their order", function()
  local function steps(limit) return { n = 100, steps = limit } end
  local run = t.run(case, steps(1), { ranks = 3 }):expect(0)
  restart(run, steps(2)):expect(0)
  restart(run, steps(3), 2):expect(0)
  expect_same_numbers(run, t.run(case, steps(3)):expect(0))
end)

local function expect_same_bytes(run, unbroken)
  for _, name in ipairs(t.list(unbroken.out)) do
    if name:find("%.csv$") or name:find("^fields") then
      t.ok(run:read(name) == unbroken:read(name), name .. " is the same")
    end
  end
end

local function troubled(params, trouble, time, options)
  options.ranks = 2
  options.env = { TROUBLE = trouble, TROUBLE_AT = time, IN_EXACT = options.in_exact }
  return t.run(case, params, options)
end

for kind, signal in pairs { moving = "TERM", slow = "INT" } do
  t.test("a signal to one rank stops all, and a restart changes no bit: " .. kind, function()
    local run = troubled({ kind = kind }, "kill -" .. signal .. " $PPID", 0.04, {})
    t.equal(count(run:expect(5).stderr, "stopped by SIG" .. signal), 1)
    local summary = run:summary()
    t.equal(summary.status, "stopped")
    restart(run, { kind = kind }, 2):expect(0, ("restarting at t = %g"):format(summary.time))
    expect_same_bytes(run, t.run(case, { kind = kind }, { ranks = 2 }):expect(0))
  end)
end

t.test("a signal to mpirun leaves a checkpoint", function()
  for _, signal in ipairs { "USR1", "TERM" } do
    -- The shell's parent is the rank, and that one's is mpirun.
    local run = troubled({ stop = 1e3, steps = 1e6 },
      "kill -" .. signal .. " $(cut -d' ' -f4 /proc/$PPID/stat)", 0.02, { grace = 1 })
    local summary = run:summary()
    t.equal(summary.status, "stopped")
    if signal == "USR1" then run:expect(5, "stopped by SIGUSR1") end
    restart(run, { stop = 1e3, steps = summary.steps + 1 })
      :expect(0, ("restarting at t = %g"):format(summary.time))
  end
end)

local function expect_one_error(run, status, ...)
  t.equal(count(run:expect(status, ...).stderr, "panta: error"), 1, run.stderr)
end

t.test("a Lua error on one rank ends all with one message", function()
  local run = troubled({}, "error", 0.05, {})
  expect_one_error(run, 2, "case.lua:6: this rank alone fails")
  t.equal(run:summary().status, "failed")
  expect_one_error(troubled({}, "error", 0.1, { in_exact = "yes" }), 2, "this rank alone", "(exact")
end)

t.test("a point outside the mesh is refused once", function()
  expect_one_error(t.run(case, { y = 1.01 }, { ranks = 3 }), 2, "output.probes.given", "outside")
end)

t.test("a file that one rank cannot write ends all with status 4", function()
  t.case(case)
  -- The root's tables outgrow a limit on a file's size, or the other rank's first piece does.
  for rank, blocks in pairs { [0] = 200, [1] = 1 } do
    t.write("limit.lua", ([[
      if os.getenv("OMPI_COMM_WORLD_RANK") == "%d" then
        io.popen("prlimit --pid $PPID --fsize=%d"):close()
      end
      return dofile "case.lua"]]):format(rank, 1024 * blocks))
    expect_one_error(t.run("limit.lua", {}, { ranks = 2 }), 4, "cannot write", "make room",
      rank == 0 and "probes.csv" or "fields_0000_1.vtu")
  end
end)

t.test("check and converge speak once, and say what one rank does", function()
  t.case(case)
  local check = t.panta { "check", "case.lua", "kind=moving", ranks = 3 }:expect(0)
  t.equal(check.stdout:gsub("  divided among 3 ranks\n", ""),
    t.check(case, { kind = "moving" }).stdout)
  local function converge(ranks)
    return t.panta { "converge", "case.lua", "n=4,8", "stop=0.02", "--threads=1", ranks = ranks }
      :expect(0).stdout, t.csv("case.out/converge.csv")
  end
  local printed, csv = converge(2)
  local wanted_printed, wanted_csv = converge()
  t.equal(printed, wanted_printed)
  expect_close(csv, wanted_csv, "converge.csv")
end)

t.finish()
