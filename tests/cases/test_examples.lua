-- Runs the Lua examples of README.md and docs/. A block that returns a table is a whole case. Any
-- other block sets top-level keys, which replace those of a gas at rest in the unit square.
local t = require "harness"

-- test_plugin_kit.lua builds the plugins that this page's case needs, and runs it.
local tested_elsewhere = { ["docs/plugins.md"] = true }

local square = [[
$MeshFormat
2.2 0 8
$EndMeshFormat
$Nodes
4
1 0 0 0
2 1 0 0
3 1 1 0
4 0 1 0
$EndNodes
$Elements
2
1 2 2 1 1 1 2 3
2 2 2 1 1 1 3 4
$EndElements
]]

local with_keys = [[
local case = {
  mesh = { box = { lower = { 0, 0 }, upper = { 1, 1 }, cells = { 8, 8 } } },
  material = { eos = { "ideal", gamma = 1.4 } },
  initial = { rho = 1, p = 1 },
  boundary = { default = "slip" },
  time = { stop = 0.1 },
}
local keys = setmetatable({}, { __index = _G })
assert(loadfile("example.lua", "t", keys))()
for key, value in pairs(keys) do case[key] = value end
]]

local few_steps = "\ncase.time.max_steps = 3\nreturn case"

-- A key that is set again begins another example.
local function alternatives(block)
  local found, seen = { "" }, {}
  for line in block:gmatch("[^\n]*\n") do
    local key = line:match("^(%w+) =") or ""
    if key ~= "" and seen[key] then found[#found + 1], seen = "", {} end
    found[#found], seen[key] = found[#found] .. line, true
  end
  return found
end

local function run_example(code, wrapper)
  t.write("example.lua", code)
  for file in code:gmatch('file = "([%w_]+%.msh)"') do t.write(file, square) end
  local run = t.run(wrapper .. few_steps):expect(0)
  -- So few steps reach neither time.stop nor a steady state.
  local other = run.stderr:gsub("warning: time.max_steps", "")
    :gsub("warning: the flow is not steady", "")
  t.lacks(other, "warning")
  t.at_least(run:summary().steps, 1)
end

local pages = { t.exists(t.source .. "/README.md") and "README.md" or nil }
for _, name in ipairs(t.list(t.source .. "/docs")) do
  if name:find("%.md$") and not tested_elsewhere["docs/" .. name] then
    pages[#pages + 1] = "docs/" .. name
  end
end

for _, page in ipairs(pages) do
  local number = 0
  for block in t.read(t.source .. "/" .. page):gmatch("```lua\n(.-)```") do
    number = number + 1
    t.test(("example %d of %s runs"):format(number, page), function()
      if ("\n" .. block):find("\nreturn {") then
        return run_example(block, 'local case = dofile "example.lua"')
      end
      for _, code in ipairs(alternatives(block)) do run_example(code, with_keys) end
    end)
  end
end

t.test("the commands of docs/first-case.md do what it says", function()
  local page = t.read(t.source .. "/docs/first-case.md")
  for name, code in page:gmatch("Save this as `(.-)`:%s*```lua\n(.-)```") do t.write(name, code) end
  local prelude = ('set -e; panta() { %s "$@" --threads 1; }\n'):format(t.quote(t.command))
  for commands in page:gmatch("```sh\n(.-)```") do t.shell(prelude .. commands):expect(0) end
  for file in page:gmatch("\n| `(.-)` |") do t.ok(t.exists("blast.out/" .. file), file) end
  t.equal(t.json(t.read("coarse/summary.json")).elements, 2 * 32 * 32)

  local function error_at(n)
    return t.json(t.read(("wave.out/n=%d/summary.json"):format(n))).errors.momentum.l2
  end
  t.at_most(error_at(32), error_at(16) / 3, "the wave's error")
end)

t.finish()
