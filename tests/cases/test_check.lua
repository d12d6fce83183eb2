-- What panta check prints and warns of, and the forms in which a case may be saved.
local t = require "harness"

local cavity = [[
return {
  mesh = { box = { lower = { 0, 0 }, upper = { 1, 1 }, cells = { 8, 8 } } },
  material = {
    eos = { "ideal", gamma = 1.6, cv = 1 }, p_ref = 1000, rho0 = param("rho0", 1),
    cs = param("cs", 10), mu = param("mu", 0.01), ch = param("ch", 1), kappa = 0.02,
  },
  initial = { rho = 1, p = 0, velocity = { param("u", 0), 0 } },
  boundary = {
    ymax = { "wall", velocity = function(x, y, z, t) return { param("lid", 1) * t / 10, 0 } end },
    default = "wall",
  },
  time = { stop = 10, max_dt = param("max_dt", math.huge) },
}
]]

t.test("check prints settings, size, Mach number, relaxation times and the limit", function()
  local check = t.check(cavity, { u = 2, max_dt = 1e-6 }):expect(0)
  for _, part in ipairs {
    "scheme.limiter = mc", "material.eos.gamma = 1.6", "param.u = 2", "128 elements",
    "boundary 'default': wall on 24 faces", "Mach number: 0.05\n", "tau1: 0.0006 ", "tau2: 0.02 ",
    "1e-06, limited by time.max_dt",
  } do
    t.contains(check.stdout, part)
  end
  t.equal(check.stderr, "")
  t.equal(#t.list("."), 1, "files in the folder")
end)

t.test("check and run warn of waves too slow for a fluid, and the cure works", function()
  for _, trial in ipairs {
    { "cs", { cs = 1 } }, -- the lid gets as fast, though only later
    { "cs", { cs = 1, lid = 0, mu = 1 } },
    { "ch", { ch = 0.01 } },
  } do
    local name, params = table.unpack(trial)
    local check = t.check(cavity, params):expect(0, "warning", name .. " = " .. params[name])
    params[name] = check.stderr:match(name .. " out, or raise it to (%S+)")
    t.equal(t.check(cavity, params):expect(0).stderr, "")
  end
  t.run(cavity:gsub("stop = 10", "%0, max_steps = 1"), { cs = 1 }):expect(0, "cs = 1 is too low")
end)

t.test("check warns of a density far from rho0, and of an undefined variable", function()
  t.check(cavity, { rho0 = 1e-3 }):expect(0, "far from material.rho0")
  t.check((cavity:gsub("kappa = 0.02", "kappa = kapa"))):expect(0, "case.lua:5:", "'kapa'")
end)

t.test("a byte-order mark, CRLF and UTF-16 change nothing", function()
  local plain = t.check(cavity):expect(0).stdout
  for _, text in ipairs {
    "\xef\xbb\xbf" .. cavity:gsub("\n", "\r\n"),
    "\xff\xfe" .. cavity:gsub(".", "%0\0"),
    "#!/usr/bin/env panta\n" .. cavity,
  } do
    t.equal(t.check(t.write("case.lua", text)):expect(0).stdout, plain)
  end
end)

t.test("a case finds its files beside it, and results go to the current folder", function()
  t.write("a b;c/lib/gas.lua", '\xef\xbb\xbfreturn { "ideal", gamma = 1.4 }\r\n')
  t.write("a b;c/rho.txt", "2.5")
  t.write("a b;c/rho.csv", "x,rho\n0,2.5\n1,2.5\n")
  local path = t.write("a b;c/still.lua", [[
    return {
      mesh = { box = { lower = { 0, 0 }, upper = { 1, 1 }, cells = { 2, 2 } } },
      material = { eos = require "lib.gas" },
      initial = function() return { rho = io.lines("rho.txt", "n")(), p = 1 } end,
      boundary = { default = "slip" },
      time = { stop = 1 },
      output = { lines = { cut = { from = { 0, 0 }, to = { 1, 0 }, reference = "rho.csv" } } },
    }]])
  t.panta { "run", path, "--threads=1" }:expect(0)
  local summary = t.json(t.read("still.out/summary.json"))
  t.near(summary.totals.mass.final, 2.5, 1e-12)
  t.near(summary.lines.cut.errors.rho.mean, 0, 1e-12)
end)

t.test("every linear solver gives the same flow, on any number of threads", function()
  local case = cavity:gsub("time = {", 'scheme = { solver = param("solver"), tolerance = 1e-12 },'
    .. "output = { lines = { cut = { from = { 0, 0.9 }, to = { 1, 0.9 } } }, report = false },"
    .. "%0 max_steps = 5,")
  local wanted = t.run(case, { solver = "cg", u = 1 }):expect(0):csv("cut")
  for _, solver in ipairs { "cholmod", "amg" } do
    local one = t.run(case, { solver = solver, u = 1 })
    if solver == "amg" and one.stderr:find("built without") then
      one:expect(2, "libhypre-dev")
    else
      local cut = one:expect(0):csv("cut")
      for i = 1, #wanted do t.near(cut.u[i], wanted.u[i], 1e-8, solver) end
      local two = t.run(case, { solver = solver, u = 1 }, { threads = 2 }):expect(0)
      t.equal(two:read("cut.csv"), one:read("cut.csv"), solver)
    end
  end
end)

t.test("require looks beside the case, and then among the shipped cases", function()
  local case = 'print(require("lib.theory") == "mine")\n' .. cavity
  t.matches(t.check(case):expect(0).stdout, "^false")
  t.write("lib/theory.lua", 'return "mine"')
  t.matches(t.check(case):expect(0).stdout, "^true")
end)

t.finish()
