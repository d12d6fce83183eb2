-- What the first release promised still holds; tests/release has its frozen files.
local t = require "harness"
local lattice = require "lattice"

local release = t.source .. "/tests/release/"
local HEADERS = { old = release .. "include", new = t.source .. "/core/include" }
local CASES = { "stream", "from_file", "viscous", "maxwell", "free", "carried" }

-- Passed by value, in an array or within another struct, so that they cannot grow.
local FIXED = { "param", "argument", "plugin", "bc_rule", "flux_side" }

-- C that prints every constant of the old headers, and the place and size of every member.
local function layout_printer()
  local includes, lines = {}, {}
  local function show(format, ...)
    local expression = format:format(...)
    lines[#lines + 1] = ('printf("%s = %%ld\\n", (long)(%s));'):format(expression, expression)
  end
  for _, file in ipairs(t.list(HEADERS.old .. "/panta")) do
    includes[#includes + 1] = ("#include <panta/%s>\n"):format(file)
    local text = t.read(HEADERS.old .. "/panta/" .. file):gsub("/%*.-%*/", "")
    for body in text:gmatch("enum[ %w_]*(%b{})") do
      for name in body:gmatch("[{,]%s*([%u_]+)") do show(name) end
    end
    for struct, body in text:gmatch("struct ([%w_]+) (%b{})") do
      local members = body:gsub("%(%*([%w_]+)%)%b()", " %1"):gsub("%b[]", "")
      for member in members:gmatch("([%w_]+)[,;]") do
        show("offsetof(%s, %s)", struct, member)
        show("sizeof((%s *)0)->%s", struct, member)
      end
    end
  end
  for _, struct in ipairs(FIXED) do show("sizeof(panta_%s)", struct) end
  show("PANTA_ABI")
  return ("#include <stdio.h>\n%sint main(void) {\n%s\n}\n"):format(table.concat(includes),
    table.concat(lines, "\n"))
end

t.test("the released constants and members keep their values and places", function()
  t.write("layout.c", layout_printer())
  local function layout(headers)
    return t.shell("cc layout.c -I" .. t.quote(headers) .. " && ./a.out"):expect(0).stdout
  end
  local old, new = layout(HEADERS.old), layout(HEADERS.new)
  t.contains(old, "PANTA_STATE_WIDTH = 18\n")
  t.contains(old, "offsetof(panta_motion_task, smooth)")
  for line in old:gmatch("[^\n]+\n") do t.contains(new, line) end
end)

local function run(name, env, disturbed)
  local params = { case = name, disturbed = disturbed }
  if name == "stream" then params.reference = t.write("reference.csv", "x,rho\n0,1.5\n1,1.5\n") end
  if name == "from_file" then params.mesh = lattice.write("box.su2", { 1, 1, 1 }, { 3, 2, 2 }) end
  return t.run(t.read(release .. "cases.lua"), params, { env = env }):expect(0)
end

local function expect_exact(result, name)
  local summary = result:summary()
  t.ok(summary.reached_stop, name)
  t.at_most(summary.errors.rho.linf, 1e-9 * summary.range.rho.max, name)
  t.at_most(summary.errors.momentum.linf, 1e-8 * summary.range.rho.max, name)
end

t.test("plugins built against the release's headers give the results of today's", function()
  local env = {}
  for age, headers in pairs(HEADERS) do
    for _, file in ipairs(t.list(release .. "plugins")) do
      env[age] = t.compile(release .. "plugins/" .. file, age, headers)
    end
  end
  t.contains(t.panta({ "plugins" }, env.old):expect(0).stdout, "old/free_surface.so")
  t.panta({ "plugins", "--test" }, env.old):expect(0)
  for _, name in ipairs(CASES) do
    expect_exact(run(name, env.old), name)
    local old, new = run(name, env.old, true), run(name, env.new, true)
    t.equal(old:read("history.csv"), new:read("history.csv"), name)
    t.equal(old:summary().errors.momentum.l2, new:summary().errors.momentum.l2, name)
  end
end)

local function add_keys(lines, lead, object)
  for key, value in pairs(object) do
    local is_object = type(value) == "table" and type(next(value)) == "string"
    if is_object then add_keys(lines, lead .. key .. ".", value) else lines[lead .. key] = true end
  end
end

-- A set of lines: each file with its columns or fields, and each key of the summary.
local function inventory(name, result)
  local lines = {}
  for _, file in ipairs(t.list(result.out)) do
    local content = file:find("%.csv$") and { result:read(file):match("[^\n]*") } or {}
    for field in (file:find("%.vtu$") and result:read(file) or ""):gmatch(' Name="([%w_]+)"') do
      content[#content + 1] = field
    end
    local line = name .. ": " .. file:gsub("_%d+%.h5", "_N.h5") .. " " .. table.concat(content, ",")
    lines[line:gsub(" $", "")] = true
  end
  if name == "stream" then add_keys(lines, "summary: ", result:summary()) end
  return lines
end

t.test("the release's cases run, and give the same files, columns and fields", function()
  local found, released = {}, {}
  for _, name in ipairs(CASES) do
    local result = run(name)
    expect_exact(result, name)
    for line in pairs(inventory(name, result)) do found[line] = true end
  end
  for line in t.read(release .. "results.txt"):gmatch("[^\n]+") do
    t.ok(found[line], line)
    released[line] = true
  end
  for line in pairs(found) do t.ok(released[line] or line:find("^summary"), "new: " .. line) end
end)

t.finish()
