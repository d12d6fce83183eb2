-- The plugin commands, and docs/plugins.md followed against an installed copy.
local t = require "harness"
local lfs = require "lfs"
local measure = require "measure"

local kinds = { "eos", "flux", "limiter", "meshmotion", "bc", "source", "rheology" }

local function replace(text, pattern, replacement)
  local changed, count = text:gsub(pattern, function() return replacement end, 1)
  t.equal(count, 1, "matches of " .. pattern)
  return changed
end

local function edit(path, pattern, replacement)
  t.write(path, replace(t.read(path), pattern, replacement))
end

-- The outer make's options and variables must not reach another.
local function make(arguments) return t.shell("MAKEFLAGS= make -s " .. arguments):expect(0) end

-- Builds a template, edited by pairs of pattern and replacement. Returns the environment for it.
local function build(kind, name, ...)
  t.panta { "new-plugin", kind, name }:expect(0)
  local edits = { ... }
  for i = 1, #edits, 2 do edit(("%s/%s.c"):format(name, name), edits[i], edits[i + 1]) end
  make("CFLAGS=-O0 -C " .. name)
  return { PANTA_PLUGIN_PATH = name }
end

t.test("every shipped plugin is listed and conforms", function()
  local listing = t.panta { "plugins" }:expect(0).stdout
  for _, kind in ipairs(kinds) do t.matches("\n" .. listing, "\n" .. kind .. " [%w_]+: ") end
  t.matches(listing, "eos ideal: .-gamma .-> 1; required.-ideal%.so")
  local report = t.panta { "plugins", "--test" }:expect(0).stdout
  t.lacks(report, "warning")
  t.contains(report, select(2, listing:gsub("\n    in ", "")) .. " plugins passed")
end)

t.test("the suite takes a material's own constants", function()
  local copper = { "rho0=8930", "c0=3940", "s=1.49", "gamma0=2", "cv=385" }
  t.lacks(t.panta { "plugins", "--test", "mie_gruneisen", table.unpack(copper) }:expect(0).stdout,
    "warning")
  t.panta { "plugins", "--test", "ideal", "gama=2" }:expect(2, "'gamma'")
  t.panta { "plugins", "--test", "ideal", "gamma=1" }:expect(2, "gamma=1", "bounds")
  t.panta { "plugins", "--test", "stiffened", "p_inf=1", "c0=1" }:expect(2, "not both")
  t.panta { "plugins", "--test", "minmud" }:expect(2, "'minmod'")
end)

local tube = [[return {
  mesh = { box = { lower = { -0.5, 0 }, upper = { 0.5, 0.1 }, cells = { 20, 2 } } },
  material = { eos = { %q, gamma = 1.4, cv = 2.5 } },
  scheme = { flux = %q, limiter = %q },
  motion = %s,
  initial = function(x) return x <= 0 and { rho = 1, p = 1 } or { rho = 0.125, p = 0.1 } end,
  boundary = { default = %q },
  time = { stop = 0.1 },
  output = { report = false, lines = { cut = { from = { -0.4, 0.04 }, to = { 0.4, 0.04 },
    points = 20 } } },
}]]

local drag = [[return {
  mesh = { box = { lower = { 0, 0 }, upper = { 1, 1 }, cells = { 4, 4 } },
    periodic = { "x", "y" } },
  material = { eos = { "ideal", gamma = 1.4 } },
  initial = { rho = 1, p = 1, velocity = { 1, 0 } },
  sources = { { %q, rate = 1 } },
  time = { stop = 1, max_dt = 0.01 },
  output = { report = false },
}]]

t.test("each template builds without a warning, conforms and runs", function()
  local env = { PANTA_PLUGIN_PATH = "my_" .. table.concat(kinds, ":my_") }
  for _, kind in ipairs(kinds) do
    t.panta { "new-plugin", kind, "my_" .. kind }:expect(0)
    t.equal(make("-C my_" .. kind).stderr, "", "the compiler's messages")
  end
  t.lacks(t.panta({ "plugins", "--test" }, env):expect(0).stdout, "warning")

  local function run(...) return t.run(tube:format(...), {}, { env = env }):expect(0) end
  local shipped = run("ideal", "rusanov", "minmod", "nil", "slip"):csv("cut")
  local own = run("my_eos", "my_flux", "my_limiter", "nil", "my_bc"):csv("cut")
  for i = 1, #shipped do
    for _, name in ipairs { "rho", "u", "p", "T" } do
      t.near(own[name][i], shipped[name][i], 1e-8, name)
    end
  end
  local mass = run("ideal", "hll", "mc", '"my_meshmotion"', "my_bc"):summary().totals.mass
  t.near(mass.final, mass.initial, 1e-13)

  local dragged = t.run(drag:format("my_source"), {}, { env = env }):expect(0):summary().totals
  t.near(dragged.momentum.final[1], math.exp(-1), 1e-4)
  t.near(dragged.energy.final, dragged.energy.initial, 1e-4)
end)

t.test("a source that returns NaN stops the run, and is named", function()
  local env = build("source", "late", "%] %-=", "] -= batch->time > 0.5 ? NAN :")
  local run = t.run(drag:format("late"), {}, { env = env }):expect(3, "sources[1] (late)")
  t.near(run:summary().time, 0.5, 0.011)
end)

t.test("a condition keeps its own parameter `scalars`", function()
  local env = build("bc", "own", "%.name =", ".params = own, .name =", "const panta_plugin",
    'static const panta_param own[] = {{.name = "scalars"}, {0}};\nconst panta_plugin')
  local text = tube:format("ideal", "rusanov", "mc", "nil", "own")
    :gsub('"own"', '{ "own", scalars = 3 }')
  t.contains(t.check(text, {}, env):expect(0).stdout, "boundary.default.scalars = 3")
end)

t.test("a source is tested with the scalars that it asks for", function()
  local env = build("source", "picky", "%(void%)scalar_names;", '(void)0;\n'
    .. 'if (scalar_count != 2 || scalar_names[1][0] != \'b\') return "it needs a and b";')
  t.panta({ "plugins", "--test", "picky" }, env):expect(2, "it needs a and b", "scalars=a,b")
  t.panta({ "plugins", "--test", "picky", "scalars=a,b" }, env):expect(0)
  t.check(drag:format("picky"), {}, env):expect(2, "sources[1]", "it needs a and b")
end)

t.test("new-plugin refuses bad names and overwrites nothing", function()
  t.panta { "new-plugin", "limiters", "a" }:expect(2, "'limiter'")
  t.panta { "new-plugin", "eos" }:expect(2, "KIND NAME")
  for _, name in ipairs { "", "../a", "a b", "-a", 'a"', ("a"):rep(65) } do
    t.panta { "new-plugin", "eos", name }:expect(2, "cannot name")
  end
  t.equal(#t.list("."), 0, "files left")
  t.write("mine/mine.c", "precious")
  t.panta { "new-plugin", "eos", "mine" }:expect(2, "exists")
  t.equal(t.read("mine/mine.c"), "precious")
end)

-- A flow stress of 1 + strain, which claims the given slope.
local hardening = [[static void flow(const void *self, const panta_flow_stress_batch *b) {
  (void)self;
  for (int i = 0; i < b->count; i++)
    b->stress[i] = 1 + b->plastic_strain[i], b->by_strain[i] = %g, b->by_rate[i] = 0;
}
const panta_plugin]]

t.test("a flow stress conforms, and a rheology is refused where it cannot act", function()
  local env = build("rheology", "hard", "const panta_plugin", hardening:format(1),
    "= transport}", "= transport, .flow_stress = flow}")
  t.panta({ "plugins", "--test", "hard" }, env):expect(0)
  local function check(keys)
    local text = drag:format("damping"):gsub("gamma = 1.4 }", "%0, " .. keys)
    return t.check(text, {}, env)
  end
  check('rheology = { "hard", mu0 = 1, T0 = 1, Ta = 1 }'):expect(2, "'hard' is a law for a solid")
  check('rheology = "sutherland", cs = 1'):expect(2, "'sutherland'", "remove cs")
  check('rheology = { "sutherland", prandtl = 0.7 }'):expect(2, "material.rheology", "cp")
  check('rheology = "sutherland"'):expect(0)
end)

t.test("the suite names each kind of fault", function()
  for i, fault in ipairs {
    { "dE1/drho", "eos", "value%[i%] = p%[i%] /", "value[i] = p[i] * rho[i] /" },
    { "dE1/dp", "eos", "by_p%[i%] = 1 /", "by_p[i] = 1.001 /" },
    { "dT/drho", "eos", "= %-p", "= p" },
    { "it sets the value", "eos", "by_rho%[i%] = 0;", "" },
    { "it writes nothing beyond", "eos", "i < count", "i <= count" },
    { "it leaves its instance", "eos", "%(void%)rho;", "((gas *)self)->cv += 1e-15;" },
    { "the energy is a + b p", "eos", "by_rho%[i%] = 0;", "by_rho[i] = 0.1; value[i] += rho[i]/10;",
      "= temperature}", "= temperature, .flags = PANTA_EOS_LINEAR}" },
    { "it is consistent", "flux", "/ 2;", "/ 2.001;" },
    { "it is antisymmetric", "flux", "fastest%(&b.right, i%)", "0" },
    { "it does not steepen", "flux", "%- panta_max", "+ panta_max" },
    { "left_share", "flux", "= 0.5", "= 2" },
    { "it stays within", "limiter", "%? smaller", "? (a + b) / 2" },
    { "the increment is set and finite", "limiter", "%? smaller : 0", "? smaller : 0 / (a + b)" },
    { "it fails when smooth", "meshmotion", "return task", "return 1 | task" },
    { "no material crosses", "bc", " %- batch%->mesh_velocity%[k%]%[i%]", "" },
    { "the stiffness is no less", "source", "= m.rate;", "= 0.9 * m.rate;" },
    { "the stiffness is no less", "source", "= m.rate;",
      "= m.rate; batch->scalar_rate[0][i] = -9 * batch->scalars[0][i];" },
    { "the results are finite", "source", "%* u;", "* u / fabs(u);" },
    { "a result does not depend", "source", "%[PANTA_RHO%]%[i%]", "[PANTA_RHO][0]" },
    { "it writes nothing beyond", "source", "i < batch", "i <= batch" },
    { "it leaves the state", "source", "= m.rate;", "= m.rate; *(double *)batch->state[0] = 2;" },
    { "mu and kappa are not negative", "rheology", "= f.mu0", "= -f.mu0" },
    { "mu and kappa are finite at rest", "rheology", "= f.mu0", "= 1 / batch->shear_rate[i]" },
    { "by_strain is", "rheology", "const panta_plugin", hardening:format(2),
      "= transport}", "= transport, .flow_stress = flow}" },
  } do
    local env = build(fault[2], "bad" .. i, table.unpack(fault, 3))
    local result = t.panta({ "plugins", "--test", "bad" .. i }, env):expect(2, "conformance")
    t.contains(result.stdout, "FAILED  " .. fault[1])
  end
  local env = build("meshmotion", "crash", "PANTA_MOTION_USES_FLOW", "0")
  t.panta({ "plugins", "--test", "crash" }, env):expect(2, "crash.so crashed")
  env = build("eos", "cold", "by_rho%[i%] = 0;", "by_rho[i] = 0; value[i] += 1;")
  t.contains(t.panta({ "plugins", "--test", "cold" }, env):expect(0).stdout, "warning temperature")
end)

t.test("a broken plugin is refused, even where a shipped one has its name", function()
  local describe = "PANTA_DESCRIBE%(PANTA_EOS, panta_eos%)"
  for _, fault in ipairs {
    { "ABI version 99", describe, ".abi = 99" },
    { "descriptor has", describe, "PANTA_DESCRIBE(PANTA_EOS, panta_plugin)" },
    { "panta_entry", "panta_entry", "other_entry" },
    { "'temperature'", "= temperature}", "= NULL}" },
  } do
    local env = build("eos", "ideal", fault[2], fault[3])
    t.run("sod", { n = 20 }, { env = env, out = "out" }):expect(2, "ideal/ideal.so", fault[1])
    t.ok(not t.exists("out"), "no results")
    t.shell("rm -r ideal")
  end
  t.write("junk/ideal.so", "no shared object")
  t.panta({ "plugins" }, { PANTA_PLUGIN_PATH = "junk" }):expect(2, "ideal.so", "cannot be loaded")
  t.panta({ "plugins" }, { PANTA_PLUGIN_PATH = "junk/ideal.so" }):expect(2, "plugin folder")
end)

t.test("the path comes before the shipped plugins, and says so", function()
  build("limiter", "mc")
  local result = t.check("sod", { n = 20 }, { PANTA_PLUGIN_PATH = ":absent::mc:mc/" })
  result:expect(0, "absent does not exist", "taken from " .. lfs.currentdir() .. "/mc/mc.so")
end)

-- The exact solution for gas at rest with the higher pressure on the left. In terms of the free
-- volume w = 1/rho - b, shocks and isentropes are those of an ideal gas.
local function noble_abel_tube(gamma, b, left, right)
  local function bisect(rising, low, high)
    for _ = 1, 60 do
      local middle = (low + high) / 2
      if rising(middle) > 0 then high = middle else low = middle end
    end
    return low
  end
  local w_left, w_right = 1 / left.rho - b, 1 / right.rho - b
  local function expanded(p)
    local w = w_left * (left.p / p) ^ (1 / gamma)
    local a_left, a = math.sqrt(gamma * left.p * w_left), math.sqrt(gamma * p * w)
    local u = 2 * (a_left - a) / (gamma - 1)
    return { rho = 1 / (w + b), u = u, p = p, speed = u - a * (w + b) / w }
  end
  local function shocked(p)
    local k = (gamma - 1) / (gamma + 1)
    local w = w_right * (k * p + right.p) / (p + k * right.p)
    local u = math.sqrt((p - right.p) * (w_right - w))
    return { rho = 1 / (w + b), u = u, p = p, speed = (p - right.p) / (right.rho * u) }
  end
  local p_star = bisect(function(p) return shocked(p).u - expanded(p).u end, right.p, left.p)
  local behind = shocked(p_star)
  return function(speed)
    if speed > behind.speed then return { rho = right.rho, u = 0, p = right.p } end
    if speed > behind.u then return behind end
    return expanded(bisect(function(p) return speed - expanded(p).speed end, p_star, left.p))
  end
end

local function error_share(cut, exact, name)
  local sum, lowest, highest = 0, math.huge, -math.huge
  for _, row in ipairs(cut) do
    local value = exact(row.x / 0.2)[name]
    sum = sum + math.abs(row[name] - value)
    lowest, highest = math.min(lowest, value), math.max(highest, value)
  end
  return sum / #cut / (highest - lowest)
end

-- Installs into the current folder, and returns an environment that finds the command.
local function install()
  local here = lfs.currentdir()
  make(("-C %s install DESTDIR=%s"):format(t.quote(t.build), t.quote(here .. "/root")))
  local bin = t.shell("find root -type f -name panta").stdout:match("(.*)/panta\n")
  return { PATH = ("%s/%s:%s"):format(here, bin, os.getenv("PATH")) }
end

-- A tutorial's blocks by language, and a function that runs its commands against an installed copy.
local function tutorial(title, counts)
  local text = t.read(t.source .. "/docs/plugins.md")
    :match("\n## Tutorial: " .. title .. "\n(.-)\n## ")
  local blocks = { sh = {}, c = {}, lua = {} }
  for language, code in text:gmatch("```(%l+)\n(.-)```") do table.insert(blocks[language], code) end
  t.equal(("%d %d %d"):format(#blocks.sh, #blocks.c, #blocks.lua), counts, "blocks of sh, C, Lua")
  local env = install()
  return blocks, function(script) return t.shell("set -e; unset MAKEFLAGS\n" .. script, env) end
end

t.test("the tutorial's gas and limiter give the exact Noble-Abel tube", function()
  local blocks, follow = tutorial("a gas and a limiter", "3 4 1")
  follow(blocks.sh[1] .. blocks.sh[2]):expect(0)
  t.contains(t.read("noble_abel/Makefile"), lfs.currentdir() .. "/root/")
  local gas = "noble_abel/noble_abel.c"
  edit(gas, "typedef struct gas.-return NULL;\n}\n", blocks.c[1])
  edit(gas, "    value%[i%] = p%[i%] / %(g.-by_p.-\n", blocks.c[2])
  edit(gas, "    value%[i%] = p%[i%] / %(r.-by_p.-\n", blocks.c[3])
  edit("van_leer/van_leer.c", "static inline double limited.-\n}\n", blocks.c[4])
  t.write("tube.lua", blocks.lua[1])
  t.lacks(follow("export OMP_NUM_THREADS=1\n" .. blocks.sh[3]):expect(0).stdout, "warning")

  local cut = t.csv("tube.out/centre.csv")
  local left, right = { rho = 1, p = 1 }, { rho = 0.125, p = 0.1 }
  local exact, ideal = noble_abel_tube(1.4, 0.5, left, right), noble_abel_tube(1.4, 0, left, right)
  t.near(ideal(0.5).p, 0.30313, 1e-5, "Sod's pressure from the exact solver")
  for _, name in ipairs { "rho", "u", "p" } do
    local share = error_share(cut, exact, name)
    print(("# Noble-Abel tube, error in %s: %.2f%%"):format(name, 100 * share))
    t.at_most(share, 0.012, name)
    t.at_least(error_share(cut, ideal, name), 0.024, name .. " against the ideal gas")
  end
end)

t.test("the tutorial's reaction gives the Chapman-Jouguet speed", function()
  local blocks, follow = tutorial("a reaction", "2 1 1")
  follow(blocks.sh[1]):expect(0)
  edit("reaction/reaction.c", "typedef struct model.-stiffness.-\n}\n", blocks.c[1])
  t.write("detonation.lua", blocks.lua[1])
  local result = follow("export OMP_NUM_THREADS=1\n" .. blocks.sh[2]):expect(0)
  t.lacks(result.stdout .. result.stderr, "warning")

  local gamma, q, probes = 1.2, 50, t.csv("detonation.out/probes.csv")
  local function arrival(probe) return measure.crossings(probes.t, probes[probe .. ".p"], 10)[1] end
  local speed, H = (180 - 120) / (arrival("far") - arrival("near")), (gamma ^ 2 - 1) * q / 2
  local share = speed / (math.sqrt(gamma + H) + math.sqrt(H)) - 1
  print(("# detonation, speed %.4f: %+.2f%% from Chapman-Jouguet"):format(speed, 100 * share))
  t.near(share, 0, 0.02, "the speed's error")

  local totals = t.json(t.read("detonation.out/summary.json")).totals
  local burnt = totals.scalars.fuel.initial - totals.scalars.fuel.final
  t.near((totals.energy.final - totals.energy.initial) / (q * burnt), 1, 1e-3, "the heat released")
end)

t.finish()
