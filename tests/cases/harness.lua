-- Tests through the command. A file test_NAME.lua, listed in local.mk, reads:
--
--   local t = require "harness"
--   t.test("the tube keeps its mass", function()
--     local run = t.run("sod", { n = 50 }):expect(0)
--     local mass = run:summary().totals.mass
--     t.near(mass.final, mass.initial, 1e-12)
--   end)
--   t.finish()
--
-- Run one with `make check TESTS=tests/cases/test_NAME.lua`, or in this folder with
-- `PANTA=/path/to/panta lua5.4 test_NAME.lua [part of a test's name]`. Each test has a scratch
-- folder of its own as its current folder, kept if the test fails or PANTA_KEEP is set.
local json = require "dkjson"
local lfs = require "lfs"

local t = {}

local function absolute(path)
  return path:sub(1, 1) == "/" and path or lfs.currentdir() .. "/" .. path
end

local here = absolute(debug.getinfo(1, "S").source:sub(2)):match("(.*)/")
t.source = os.getenv("PANTA_SOURCE") or here .. "/../.."
t.command = absolute(os.getenv("PANTA") or error("set PANTA to the path of the panta command", 0))
t.build = os.getenv("PANTA_BUILD") or t.command:match("(.*)/")
-- Set for every command. The meshes that cases make are kept with the build.
t.environment = { PANTA_CACHE = os.getenv("PANTA_CACHE") or t.build .. "/mesh-cache" }

-- Files -------------------------------------------------------------------------------------------

function t.exists(path) return lfs.attributes(path) ~= nil end

function t.read(path)
  local file <close> = assert(io.open(path, "rb"))
  return file:read("a")
end

-- Makes the folders on the way, and returns the path.
function t.write(path, content)
  for slash in path:gmatch("()/") do lfs.mkdir(path:sub(1, slash)) end
  local file <close> = assert(io.open(path, "wb"))
  assert(file:write(content))
  return path
end

-- The sorted names in a folder.
function t.list(folder)
  local names = {}
  for name in lfs.dir(folder) do
    if name ~= "." and name ~= ".." then names[#names + 1] = name end
  end
  table.sort(names)
  return names
end

function t.json(text)
  local value, rest, problem = json.decode(text, 1, nil, nil, nil)
  assert(not problem and not text:find("%S", rest), "not JSON: " .. (problem or text:sub(rest)))
  return value
end

local function split_row(line)
  local cells, at = {}, 1
  repeat
    local cell = ""
    while line:sub(at, at) == '"' do
      local piece, after = line:match('^"([^"]*)"()', at)
      cell, at = cell .. piece .. (line:sub(after, after) == '"' and '"' or ""), after
    end
    local rest, after = line:match("^([^,]*)()", at)
    cells[#cells + 1], at = cell .. rest, after + 1
  until at > #line + 1
  return cells
end

-- A CSV file by columns: csv.rho[i] for i up to #csv. csv[i] is row i, csv.names the header.
function t.csv(path)
  local csv = {}
  for line in t.read(path):gmatch("[^\r\n]+") do
    if csv.names and line:sub(1, 1) ~= "#" then
      local row = {}
      for k, cell in ipairs(split_row(line)) do
        local name = csv.names[k] or error(path .. " has a row longer than its header")
        row[name] = tonumber(cell) or cell
        csv[name][#csv + 1] = row[name]
      end
      csv[#csv + 1] = row
    elseif line:sub(1, 1) ~= "#" then
      csv.names = split_row(line)
      for _, name in ipairs(csv.names) do csv[name] = {} end
    end
  end
  return csv
end

-- Assertions: `what` names the value in the message -----------------------------------------------

local function check(holds, what, format, ...)
  if not holds then error((what and what .. ": " or "") .. format:format(...), 3) end
end

function t.ok(value, what) check(value, what, "does not hold") end

function t.equal(value, wanted, what) check(value == wanted, what, "%s, not %s", value, wanted) end

function t.near(value, wanted, tolerance, what)
  check(type(value) == "number" and math.abs(value - wanted) <= tolerance, what,
    "%s, not within %g of %s", value, tolerance, wanted)
end

function t.at_most(value, most, what) check(value <= most, what, "%s exceeds %s", value, most) end

function t.at_least(value, least, what) check(value >= least, what, "%s < %s", value, least) end

-- `part` is plain text; t.matches takes a Lua pattern.
function t.contains(text, part, what)
  check(text:find(part, 1, true), what, "no %q in:\n%s", part, text)
end

function t.lacks(text, part, what)
  check(not text:find(part, 1, true), what, "%q in:\n%s", part, text)
end

function t.matches(text, pattern, what)
  check(text:find(pattern), what, "no match of %q in:\n%s", pattern, text)
end

-- Ends the present test, or its optional part.
function t.skip(reason) error({ skipped = reason }) end

-- Calls `body`. Returns "passed", "skipped" or "failed", and why.
function t.try(body)
  local passed, problem = xpcall(body, function(thrown)
    if type(thrown) == "table" and thrown.skipped then return thrown end
    return (debug.traceback(tostring(thrown), 2):gsub("%s*%[C%]: in function 'xpcall'.*", ""))
  end)
  if passed then return "passed" end
  if type(problem) == "table" then return "skipped", problem.skipped end
  return "failed", problem
end

local skipped_parts = {}

-- A part of a test that may be skipped, while the checks before and after it count.
function t.optional(body)
  local outcome, why = t.try(body)
  if outcome == "failed" then error(why, 0) end
  if outcome == "skipped" then table.insert(skipped_parts, why) end
end

-- The path of a file in ../shared; skips the test without it.
function t.shared(name)
  local path = t.source .. "/../shared/" .. name
  if not t.exists(path) then t.skip("no ../shared/" .. name) end
  return path
end

-- Commands ----------------------------------------------------------------------------------------

function t.quote(word) return "'" .. tostring(word):gsub("'", [['\'']]) .. "'" end

-- What a command left: status (128 + N after signal N), stdout, stderr and, for a run, out.
local Result = {}
Result.__index = Result

-- Asserts the status, and that standard error holds each of the further texts.
function Result:expect(status, ...)
  check(self.status == status, self.line, "status %d, not %d\n%s", self.status, status, self.stderr)
  for _, part in ipairs { ... } do
    check(self.stderr:find(part, 1, true), self.line, "no %q in:\n%s", part, self.stderr)
  end
  return self
end

function Result:path(name) return self.out .. "/" .. name end
function Result:read(name) return t.read(self:path(name)) end
function Result:summary() return t.json(self:read("summary.json")) end
function Result:csv(name) return t.csv(self:path(name .. ".csv")) end

-- The frames as VTK reads them; see read_frames.py. Skips the test without VTK.
function Result:frames()
  local read = t.shell(("/usr/bin/python3 %s %s"):format(
    t.quote(t.source .. "/tests/cases/read_frames.py"), t.quote(self:path("fields.pvd"))))
  if read.status == 127 or read.stderr:find("No module named 'vtkmodules'") then
    t.skip("no python3-vtk9")
  end
  t.equal(read:expect(0).stderr, "")
  return t.json(read.stdout)
end

-- Runs a line of sh, with the variables of `env` set.
function t.shell(line, env)
  local exports, errors = "", os.tmpname()
  for _, variables in ipairs { t.environment, env } do
    for name, value in pairs(variables) do
      exports = exports .. ("export %s=%s; "):format(name, t.quote(value))
    end
  end
  local pipe = assert(io.popen(("exec </dev/null 2>%s; %s%s"):format(errors, exports, line)))
  local stdout = pipe:read("a")
  local _, how, code = pipe:close()
  local stderr = t.read(errors)
  os.remove(errors)
  local status = how == "signal" and 128 + code or code
  return setmetatable({ line = line, status = status, stdout = stdout, stderr = stderr }, Result)
end

-- The start of a line of sh that runs a command on some ranks of this machine. It ends a hang.
-- After a rank's failure mpirun waits `grace` seconds (0) to end the others. Skips without MPI.
function t.mpirun(ranks, grace)
  local config = t.build .. "/config.h"
  if t.exists(config) and not t.read(config):find("#define HAVE_MPI") then t.skip("no MPI") end
  if t.shell("command -v mpirun").status ~= 0 then t.skip("no mpirun") end
  return ("timeout -k 5 300 mpirun -np %d --oversubscribe%s --mca btl self,vader --mca pml ob1 "
    .. "--mca oob_tcp_if_include lo --mca mpi_yield_when_idle 1 "
    .. "--mca odls_base_sigkill_timeout %d ")
    :format(ranks, t.shell("id -u").stdout == "0\n" and " --allow-run-as-root" or "", grace or 0)
end

-- Runs panta with a list of arguments: t.panta { "mesh", "a.msh", "--json" }. The list may also
-- have `ranks` and `grace`, for t.mpirun.
function t.panta(arguments, env)
  local launcher = arguments.ranks and t.mpirun(arguments.ranks, arguments.grace) or ""
  local words = { launcher .. t.quote(t.command) }
  for i, argument in ipairs(arguments) do words[i + 1] = t.quote(argument) end
  return t.shell(table.concat(words, " "), env)
end

-- Compiles a plugin's C file into the folder `to`, against the headers under `headers` (today's).
-- Returns the environment that finds it.
function t.compile(source, to, headers)
  local flags = "-std=c11 -O0 -shared -fPIC -DPANTA_VECTORISED="
  t.shell(("mkdir -p %s && cc %s -I%s %s -o %s -lm"):format(t.quote(to), flags,
    t.quote(headers or t.source .. "/core/include"), t.quote(source),
    t.quote(to .. "/" .. source:match("([^/]*)%.c$") .. ".so"))):expect(0)
  return { PANTA_PLUGIN_PATH = to }
end

-- The path of a case, given as a shipped case's name, a path that ends in .lua, or its own text.
function t.case(case)
  if case:find("^[%w_]+$") then return ("%s/scripts/cases/%s.lua"):format(t.source, case) end
  if case:find("^[^\n]*%.lua$") then return case end
  return t.write("case.lua", case)
end

local function case_arguments(command, case, params)
  local arguments = {}
  for name, value in pairs(params or {}) do
    local exact = math.type(value) == "float" and tonumber(tostring(value)) ~= value
    arguments[#arguments + 1] = name .. "=" .. (exact and "%.17g" or "%s"):format(value)
  end
  table.sort(arguments)
  return { command, t.case(case), table.unpack(arguments) }
end

function t.check(case, params, env) return t.panta(case_arguments("check", case, params), env) end

local runs = 0

-- `panta run` with params as name=value. Options: out (a new folder), threads (1), env, ranks,
-- grace and further arguments as a list: t.run("sod", { n = 50 }, { out = "a", "--restart" }).
function t.run(case, params, options)
  options, runs = options or {}, runs + 1
  local out = options.out or "out" .. runs
  local arguments = case_arguments("run", case, params)
  local threads = options.threads or 1
  for _, word in ipairs { "--out", out, "--threads", threads, table.unpack(options) } do
    arguments[#arguments + 1] = word
  end
  arguments.ranks, arguments.grace = options.ranks, options.grace
  local result = t.panta(arguments, options.env)
  result.out = absolute(out)
  return result
end

-- Tests -------------------------------------------------------------------------------------------

-- As t.try, in a new scratch folder.
function t.attempt(body)
  local home, scratch = lfs.currentdir(), t.shell("mktemp -dt panta.XXXXXX").stdout:sub(1, -2)
  assert(lfs.chdir(scratch))
  local outcome, why = t.try(body)
  assert(lfs.chdir(home))
  if outcome == "failed" then return outcome, why .. "\nsee " .. scratch end
  if os.getenv("PANTA_KEEP") then
    print("# kept " .. scratch)
  else
    t.shell(("chmod -R u+rwX %s; rm -rf %s"):format(t.quote(scratch), t.quote(scratch)))
  end
  return outcome, why
end

local count, total = { passed = 0, failed = 0, skipped = 0 }, 0

local function report(name, outcome, why)
  count[outcome], total = count[outcome] + 1, total + 1
  print(("%s %d - %s%s"):format(outcome == "failed" and "not ok" or "ok", total, name,
    outcome == "skipped" and " # SKIP " .. why or ""))
  if outcome == "failed" then print("# " .. why:gsub("\n", "\n# ")) end
  io.stdout:flush()
end

-- Runs one test now, and reports it in the Test Anything Protocol.
function t.test(name, body)
  if arg[1] and not name:find(arg[1], 1, true) then return end
  skipped_parts = {}
  report(name, t.attempt(body))
  if skipped_parts[1] then report(name .. ", in part", "skipped", skipped_parts[1]) end
end

function t.finish()
  print("1.." .. total)
  print(("%d passed, %d failed, %d skipped"):format(count.passed, count.failed, count.skipped))
  os.exit(count.failed == 0 and total > 0)
end

return t
