-- A run that has gone wrong says so, with place and cause, and a healthy one says nothing.
local t = require "harness"

local function case(changes)
  return [[
local case = {
  mesh = { box = { lower = { 0, 0 }, upper = { 1, 0.5 }, cells = { 16, 8 } } },
  material = { eos = { "ideal", gamma = 1.4 }, p_ref = 1e5 },
  initial = { rho = 1, p = 0, velocity = { 1, 0 } },
  boundary = { default = "slip" },
  time = { stop = param("stop", 1.0) },
  output = { fields = {}, report = param("report", false) },
}
]] .. changes .. "\nreturn case"
end

local function warnings(run) return table.concat(run:summary().warnings, "\n") end

-- An upwind flux with a fault: it exchanges mass for nothing.
local LEAKY = [[
#include <panta/flux.h>
static void flux(const void *self, const panta_flux_batch *b) {
  for (int i = 0; i < b->count; i++) {
    const double speed = b->floor[i] + fabs(b->left.velocity[i]) + b->left.speed[i];
    for (int v = 0, n = i; v < b->variables; v++, n += b->stride)
      b->flux[n] = (b->left.flux[n] + b->right.flux[n] -
                    speed * (b->right.state[n] - b->left.state[n])) / 2;
    b->flux[i] += 0.05 * speed * b->left.state[i];
    b->left_share[i] = 0.5;
  }
}
const panta_plugin *panta_entry(void) {
  static const panta_flux self = {
      {PANTA_DESCRIBE(PANTA_FLUX, panta_flux), .name = "leaky", .description = "wrong"}, flux};
  return &self.plugin;
}
]]

local LEAKING = [[
case.mesh.periodic, case.scheme = { "x" }, { flux = "leaky" }
]]

local function leaky() return t.compile(t.write("leaky.c", LEAKY), "plugins") end

t.test("density that nothing explains is found, in any equation of state", function()
  local env = leaky()
  for _, material in ipairs {
    "",
    'case.material.eos = { "stiffened", gamma = 4.4, rho0 = 1, c0 = 1500, p0 = 1e5 }',
    'case.material.eos = { "mie_gruneisen", rho0 = 1, c0 = 4000, s = 1.5, gamma0 = 2, cv = 385 }',
  } do
    local run = t.run(case(LEAKING .. material), nil, { env = env }):expect(0, "do not explain")
    t.matches(warnings(run), "^at t = .*the density is [%d.]+ at %([%d.]+, [%d.]+%)")
  end
end)

t.test("a warning tops the report, outlives a restart, and is the same on two ranks", function()
  local options = { env = leaky(), out = "a", "--restart" }
  local run = t.run(case(LEAKING), { report = true }, options):expect(0)
  local first = warnings(run)
  t.matches(run:read("report.html"), "</h1>%s*<mark>Warning: at t = ")
  run = t.run(case(LEAKING), { report = true, stop = 1.1 }, options):expect(0)
  t.contains(warnings(run), first)
  t.equal(select(2, warnings(run):gsub("do not explain", "")), 1)
  run = t.run(case(LEAKING), { stop = 0.1 }, { env = options.env, ranks = 2 }):expect(0)
  t.equal(#run:summary().warnings, 1)
  t.matches(warnings(run), "the density is [%d.]+ at %([%d.]+, [%d.]+%)")
end)

t.test("many rejected steps are reported with their cause", function()
  local run = t.run(case [[
case.mesh.periodic, case.material.p_ref, case.time.cfl, case.time.stop = { "x" }, 1, 8, 10
case.initial = function(x) return { rho = x < 0.5 and 1 or 100, p = 0, velocity = { 1, 0 } } end]])
  t.matches(warnings(run), "many steps are rejected, %d+ so far, and the last because %a")
end)

local PINCH = case [[
case.initial.velocity, case.time.max_dt = nil, 0.1
case.material.p_ref = 1
case.motion = { "prescribed", velocity = function(x, y)
  return { -(x - 0.5) * math.exp(-((x - 0.5) / 0.1) ^ 2) * math.sin(2 * math.pi * y), 0 }
end }]]

t.test("a mesh that is about to tangle is reported before it does, with the place", function()
  t.equal(warnings(t.run(PINCH, { stop = 2 }):expect(0)), "")
  for _, ranks in ipairs { false, 2 } do
    t.optional(function()
      local run = t.run(PINCH, { stop = 5 }, { ranks = ranks or nil }):expect(0)
      t.near(tonumber(warnings(run):match("about to tangle.- at %(([%d.]+),")), 0.5, 0.01)
    end)
  end
end)

t.test("other warnings go into the summary too, but not those about the folder", function()
  local text = case [[
case.time.max_steps, case.time.max_dt = 1, 0.1; case.initial.velocity = undefined]]
  t.run(text, nil, { out = "a" }):expect(0)
  local list = t.run(text, nil, { out = "a" }):expect(0, "replacing"):summary().warnings
  t.contains(list[1], "'undefined' is not defined")
  t.contains(list[2], "time.max_steps ended the run")
  t.equal(#list, 2)
end)

for name, changes in pairs {
  ["a brief puff of light gas from an inlet"] = [[
case.boundary.xmax, case.time.stop = "pressure", 0.6
case.boundary.xmin = { "inflow", velocity = { 1, 0 }, rho = function(_, _, _, time)
  return time > 0.1 and time < 0.3 and 0.3 or 1
end }]],
  ["hot gas from a reservoir, and cold gas from an opening"] = [[
case.boundary.xmin = { "reservoir", p = 0.5, T = 5e5 }
case.boundary.ymax, case.boundary.xmax = { "pressure", p = 0.2, T = 1e5 }, "pressure"]],
  ["a vessel that is filled slowly to several times its pressure"] = [[
case.boundary.xmin, case.time.stop = { "inflow", velocity = { 1, 0 }, rho = 1 }, 3]],
  ["a gas that a piston slowly squeezes 40 times"] = [[
case.initial.velocity, case.motion, case.time.stop = nil, "laplace", 0.975
case.boundary.xmin = { "slip", mesh_velocity = { 1, 0 } }]],
  ["a channel that friction heats"] = [[
case.material = { eos = { "ideal", gamma = 1.4 }, p_ref = 1, cs = 7, mu = 0.02 }
case.boundary = { ymax = { "wall", velocity = { 2, 0 } }, ymin = "wall" }
case.mesh.periodic, case.initial.velocity, case.time.stop = { "x" }, nil, 3]],
  ["two streams that part to a vacuum"] = [[
case.material.p_ref, case.boundary.xmin, case.boundary.xmax = 0.4, "outflow", "outflow"
case.initial = function(x) return { rho = 1, p = 0, velocity = { x < 0.5 and -4 or 4, 0 } } end
case.time.stop = 0.1]],
} do
  t.test("there is no warning for " .. name, function()
    t.equal(warnings(t.run(case(changes)):expect(0)), "")
  end)
end

-- Two layers, with a density that changes over `width`, and a faint swirl.
local LAYERS = [[
local width, swirl = param("width"), param("swirl")
local function rest(_, y)
  local s = math.max(0, math.min(1, (y - 0.26) / width + 0.5))
  local above = math.max(0, y - 0.26 - width / 2)
  return { rho = 2 - s, p = -10 * (2 * y - width * s * s / 2 - above) }
end
case.gravity, case.background, case.time.stop = { 0, -10 }, rest, 0.1
function case.initial(x, y)
  local state = rest(x, y)
  state.velocity = { 0, swirl * math.cos(math.pi * x) }
  return state
end]]

t.test("a jump in the background gets a warning once it is stirred, and a resolved layer none",
  function()
    local function warning(width, swirl)
      return warnings(t.run(case(LAYERS), { width = width, swirl = swirl }):expect(0))
    end
    t.contains(warning(1e-9, 1e-9), "the density of `background` jumps within")
    t.equal(warning(1e-9, 0), "")
    t.equal(warning(0.1875, 1e-9), "")
  end)

t.test("settings that stir a stratified fluid get a warning", function()
  local function warning(changes)
    return warnings(t.run(case(LAYERS .. "\n" .. changes), { width = 0.2, swirl = 0 }):expect(0))
  end
  local open = 'case.boundary.ymax = { "pressure", p = rest(0, 0.5).p }\n'
  t.contains(warning(open .. "case.scheme = { theta = 0.7 }"), "as at boundary 'ymax'")
  t.equal(warning(open), "")
  t.contains(warning [[
case.material.mu, case.material.cs, case.scheme = 0.01, 5, { cleaning = { A = 5 } }]],
    "scheme.cleaning.A turns the background's layers into false stress")
end)

t.test("theta = 0.5 on a moving mesh gets a warning, unless the steps resolve sound", function()
  local function warning(changes)
    return warnings(t.run(case([[
case.mesh.periodic, case.motion, case.scheme = { "x" }, "lagrangian", { theta = 0.5 }
case.time.stop = 0.1
]] .. changes)):expect(0))
  end
  t.contains(warning "", "scheme.theta = 0.5 does not damp it")
  t.equal(warning "case.time.acoustic_cfl, case.time.stop = 1, 0.01", "")
  t.equal(warning "case.scheme.theta = 0.55", "")
end)

t.finish()
