-- Settings that would spoil the results or never end, and what a restart finds in its folder.
local t = require "harness"

local BOX = [[
local probes = { a = { param("x", 0.8), 0.5 } }
for n = 1, param("probes", 0) do probes["p" .. n] = { n / 100, 0.5 } end
return {
  mesh = { box = { lower = { 0, 0 }, upper = { 1, 1 }, cells = { 8, 8 } } },
  material = { eos = { "ideal", gamma = 1.4 } }, boundary = { default = "slip" },
  initial = function(x) return { rho = 1 + x, p = x < 0.5 and 2 or 1 } end,
  time = { stop = param("stop", 0.2), max_dt = param("dt"), cfl = param("cfl", 0.5),
    max_steps = param("steps") },
  output = { every = param("every"), checkpoint_every = param("checkpoints"), probes = probes,
    report = false, lines = { [param("line", "old")] = { from = { 0, 0.5 }, to = { 1, 0.5 },
      points = param("points", 5), reference = param("reference") } } },
}]]

t.test("settings that mean millions of files, or months, are named at the start", function()
  t.run(BOX, { every = 1e-12 }):expect(2, "output.every = 1e-12 means 2e+11 files")
  t.run(BOX, { dt = 1e-14 }):expect(2, "time.max_dt = 1e-14 means 2e+13 steps")
  t.check(BOX, { every = 1e-7 }):expect(0, "output.every = 1e-07 means 2e+06 files")
  t.check(BOX, { checkpoints = 1e-8 }):expect(0, "output.checkpoint_every = 1e-08 means")
  t.check(BOX, { dt = 1e-11 }):expect(0, "2e+10 steps away", "time.max_dt")
  t.check(BOX, { cfl = 1e-10 }):expect(0, "steps away", "time.cfl")
  t.check(BOX, { stop = 1e9 }):expect(0, "time.stop = 1e+09 is")
  local line = "ulimit -f 24; %s run %s dt=1e-11 --threads 1" -- its history then ends it
  t.shell(line:format(t.command, t.case(BOX))):expect(4, "steps away")
  t.lacks(t.run(BOX, { every = 1e-12, steps = 2 }):expect(0).stderr, "output.every")
end)

t.test("a cut of too many points is named", function()
  local line = ("ulimit -v 800000; %s check %s points=1e7 --threads 1"):format(t.command,
    t.case(BOX))
  t.shell(line):expect(2, "output.lines.old.points = 1e+07", "lower `points`")
end)

t.test("a case cannot change the locale", function()
  t.run('assert(os.setlocale("C.utf8") == "C" and os.setlocale() == "C")\n' .. BOX):expect(0)
end)

t.test("a reference may be in capitals, with Fortran's exponents", function()
  t.write("a.csv", "X,RHO,t\n0.0D+00,1.0d0,7\n1.0D+00,2.0D+00,7\n")
  local errors = t.run(BOX, { reference = "a.csv", stop = 0 }):expect(0):summary().lines.old.errors
  t.at_most(errors.rho.mean, 1e-14)
  t.equal(errors.T, nil, "t is no temperature")
end)

t.test("a restart refuses a moved probe, and leaves no cut of the earlier stop", function()
  for _, probes in ipairs { 0, 40 } do
    t.run(BOX, { probes = probes }, { out = "a" }):expect(0)
    local params, options = { probes = probes, stop = 0.3, x = 0.3, line = "new" },
      { out = "a", "--restart" }
    t.run(BOX, params, options):expect(2, "probes.csv is of other points", "move it away")
    t.ok(t.exists("a/old.csv") and os.remove("a/probes.csv"))
    t.at_least(t.run(BOX, params, options):expect(0):csv("probes").t[1], 0.2)
    t.ok(t.exists("a/new.csv") and not t.exists("a/old.csv"))
  end
end)

t.test("--restart goes on as advised when the disk was full before any checkpoint", function()
  local line = ("ulimit -f 24; %s run %s --out a --threads 1"):format(t.command, t.case(BOX))
  t.shell(line):expect(4, "go on with --restart")
  t.ok(t.exists("a/summary.json"))
  t.equal(t.run(BOX, {}, { out = "a", "--restart" }):expect(0):summary().status, "finished")
end)

t.finish()
