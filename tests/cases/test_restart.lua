-- A restarted run must leave the files of an unbroken one, byte for byte.
local t = require "harness"

-- With SIGNAL set, the case sends it to its own process at the time SIGNAL_AT.
local case = [[
local n, kind = param("n", 8), param("kind", "gas")
local signal, signal_at = os.getenv("SIGNAL"), tonumber(os.getenv("SIGNAL_AT"))
local z = kind == "solid" or nil
local function lid(_, _, _, time)
  if signal and time > signal_at then
    io.popen("kill -" .. signal .. " $PPID"):close()
    signal = nil
  end
  return { 0.1 * time, 0, z and 0 }
end
return {
  mesh = { box = { lower = { 0, 0, z and 0 }, upper = { param("length", 1), 1, z and 1 },
    cells = { n, n, z and 2 } }, periodic = { "x" } },
  material = { eos = { "ideal", gamma = param("gamma", 1.4), cv = 2.5 },
    p_ref = kind == "slow" and 1e8 or 0, cs = z and 1, ch = z and 0.5, mu = z and 0.01 },
  initial = function(x, y)
    local wave = math.sin(2 * math.pi * x) * math.sin(math.pi * y)
    return { rho = 1 + 0.3 * wave, p = 1 + 0.2 * wave, velocity = { 0.3 * wave, 0, z and 0 } }
  end,
  boundary = { default = "slip", ymax = { "wall", velocity = lid } },
  motion = kind == "moving" and { "smoothed", zeta = 1 } or nil,
  scheme = { cleaning = z and { A = 1, J = 1 }, solver = param("solver", "auto") },
  time = { stop = param("stop", 0.5), max_dt = 0.02, max_steps = param("steps", 10000) },
  output = { every = 0.15, checkpoint_every = param("checkpoint_every", 0.1), report = false,
    lines = { cut = { from = { 0, 0, z and 0 }, to = { 1, 1, z and 1 }, points = 9 } },
    probes = { [param("probe", "a")] = { 0.5, 0, z and 0.5 } }, forces = { "ymax" },
    tracers = { b = { 0.3, 0.6, z and 0.5 } } },
}
]]

local function with(params, more)
  for name, value in pairs(params) do more[name] = value end
  return more
end

local function restart(run, params) return t.run(case, params, { out = run.out, "--restart" }) end

local function checkpoints(run)
  local paths = {}
  for _, name in ipairs(t.list(run.out)) do
    if name:find("%.h5$") then paths[#paths + 1] = run:path(name) end
  end
  return paths
end

local function expect_same(run, unbroken)
  local function names(of)
    return table.concat(t.list(of.out), " "):gsub("checkpoint_%d+%.h5 ", "")
  end
  t.equal(names(run), (names(unbroken)))
  for name in names(run):gmatch("%S+") do
    if name ~= "summary.json" and name ~= ".panta-files" then
      t.ok(run:read(name) == unbroken:read(name), name .. " is the same")
    end
  end
  local function figures(of) return of:read("summary.json"):match('^(.*)"wall_seconds"') end
  t.equal(figures(run), figures(unbroken))
end

for _, params in ipairs { { kind = "gas" }, { kind = "moving" }, { kind = "solid", n = 4 },
  { kind = "slow" }, { kind = "slow", solver = "cholmod" } } do
  t.test(("restarts change no bit: %s, %s"):format(params.kind, params.solver or "auto"), function()
    local unbroken = t.run(case, params):expect(0)
    local run = t.run(case, with(params, { stop = 0.2 })):expect(0)
    restart(run, with(params, { stop = 0.3 })):expect(0, "restarting at t = 0.2")
    local steps = run:summary().steps + 3
    restart(run, with(params, { steps = steps })):expect(0, "time.max_steps")
    t.equal(run:summary().steps, steps)
    expect_same(restart(run, params):expect(0), unbroken)
    expect_same(restart(run, params):expect(0), unbroken)
    t.equal(#checkpoints(run), 2)
  end)
end

t.test("a signal stops the run with a checkpoint, and a kill loses only steps", function()
  local params = { kind = "moving" }
  local unbroken = t.run(case, params):expect(0)
  for _, signal in ipairs { "INT", "TERM", "KILL" } do
    for _, time in ipairs { 0.03, 0.17, 0.33 } do
      local run = t.run(case, params, { env = { SIGNAL = signal, SIGNAL_AT = time } })
      if signal == "KILL" then
        run:expect(137)
      else
        t.equal(run:expect(5, "--restart"):summary().status, "stopped")
      end
      expect_same(restart(run, params):expect(0), unbroken)
    end
  end
end)

t.test("a kill at any write leaves a folder that restarts", function()
  local unbroken = t.run(case):expect(0)
  if t.shell("strace -o /dev/null true").status ~= 0 then t.skip("strace cannot run") end
  for call, stride in pairs { write = 19, pwrite64 = 61, rename = 4, unlink = 2 } do
    for when = 1, 1000, stride do
      local run = t.shell(("strace -o /dev/null -e inject=%s:signal=KILL:when=%d %s run %s")
        :format(call, when, t.quote(t.command), "case.lua --threads 1 --out killed"))
      if run.status == 0 then break end
      run:expect(137).out = "killed"
      expect_same(restart(run):expect(0), unbroken)
      t.shell("rm -r killed")
    end
    t.shell("rm -r killed")
  end
end)

t.test("a damaged checkpoint is named, and the one before it serves", function()
  local unbroken = t.run(case):expect(0)
  local function overwrite(bytes) return bytes:sub(1, -2001) .. ("x"):rep(2000) end
  local function cut_short(bytes) return bytes:sub(1, #bytes // 2) end
  for _, damage in ipairs { overwrite, cut_short, function() return "" end } do
    local run = t.run(case, { stop = 0.3 }):expect(0)
    local newest = checkpoints(run)[2]
    t.write(newest, damage(t.read(newest)))
    expect_same(restart(run):expect(0, newest .. " is damaged", "at t = 0.2"), unbroken)
    for _, path in ipairs(checkpoints(run)) do t.write(path, damage(t.read(path))) end
    expect_same(restart(run):expect(2, checkpoints(run)[1], "damaged"), unbroken)
  end
end)

t.test("a restart that cannot be right is refused, and changes nothing", function()
  local unbroken, run = t.run(case):expect(0), t.run(case):expect(0)
  local newest = checkpoints(run)[2]
  restart(run, { n = 6 }):expect(2, newest, "another mesh")
  restart(run, { length = 1.001 }):expect(2, newest, "another mesh")
  restart(run, { gamma = 1.5 }):expect(2, newest, "material.eos")
  restart(run, { stop = 0.1 }):expect(2, newest, "past time.stop")
  restart(run, { probe = "c" }):expect(2, "probes.csv", "other columns")
  expect_same(run, unbroken)
  restart(t.run(case, { kind = "moving" }):expect(0)):expect(2, "moved mesh")
  for _, path in ipairs(checkpoints(run)) do os.remove(path) end
  restart(run):expect(2, "no checkpoint")
end)

t.test("results that were copied without the ledger restart too", function()
  local unbroken, run = t.run(case):expect(0), t.run(case, { stop = 0.3 }):expect(0)
  os.remove(run:path(".panta-files"))
  expect_same(restart(run):expect(0), unbroken)
end)

t.test("a file that cannot be written gives status 4, and the checkpoint stays whole", function()
  local unbroken = t.run(case):expect(0)
  for _, blocks in ipairs { 1, 6, 12, 20 } do
    local run = t.run(case, { stop = 0.2 }):expect(0)
    local newest = checkpoints(run)[2]
    local before = t.read(newest)
    t.shell(("ulimit -f %d; %s run case.lua --threads 1 --restart --quiet --out %s")
      :format(blocks, t.quote(t.command), t.quote(run.out))):expect(4, "cannot write")
    t.ok(t.read(newest) == before)
    expect_same(restart(run):expect(0), unbroken)
  end
end)

t.finish()
