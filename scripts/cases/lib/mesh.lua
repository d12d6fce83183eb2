-- Meshes made on demand. Each function returns the path of a Gmsh file, for `mesh.file`.
-- The files are kept in $PANTA_CACHE, or else in $XDG_CACHE_HOME/panta or ~/.cache/panta; failing
-- that, in the temporary folder. They may be deleted at any time.
local mesh = {}

---@param word string
---@return string
local function quote(word) return "'" .. word:gsub("'", [['\'']]) .. "'" end

---@param command string
---@return string? output nil if the command failed
---@return string? messages
local function shell(command)
  local pipe = assert(io.popen("(" .. command .. ") 2>&1 </dev/null"))
  local output = pipe:read("a"):gsub("\n$", "")
  return pipe:close() and output or nil, output
end

---@return string folder absolute, and writable
local function cache_folder()
  local path = shell [[
    exec 2>/dev/null
    f=${PANTA_CACHE:-${XDG_CACHE_HOME:-${HOME:?}/.cache}/panta}
    mkdir -p "$f" && test -w "$f" && realpath "$f"]] or shell [[
    f=${TMPDIR:-/tmp}/panta-cache-$(id -u)
    mkdir -p -m 700 "$f" && test -O "$f" && test ! -L "$f" && realpath "$f"]]
  return path or error("no writable folder for the mesh; set PANTA_CACHE to one", 0)
end

--- The file for a recipe, made by `make` unless it is there. It appears whole or not at all.
---@param name string
---@param recipe string all that the mesh depends on
---@param make fun(path: string): boolean, string? returns false and why, if it fails
---@return string path
local function cached(name, recipe, make)
  local hash = 0xcbf29ce484222325 -- FNV-1a
  for i = 1, #recipe do hash = (hash ~ recipe:byte(i)) * 0x100000001b3 end
  local path = ("%s/%s-%016x.msh"):format(cache_folder(), name, hash)
  local present <close> = io.open(path)
  if present then return path end

  local draft = assert(shell("mktemp " .. quote(path .. ".XXXXXX")))
  local made, why = make(draft)
  if not made then
    os.remove(draft)
    error(why, 0)
  end
  assert(os.rename(draft, path))
  return path
end

--- Runs Gmsh on a geometry. A change to a file that the geometry includes goes unnoticed.
---@param geo string a .geo file, relative to the calling case
---@param numbers? table<string, number> values for its DefineConstant names
---@return string path
function mesh.gmsh(geo, numbers)
  local case_folder = debug.getinfo(2, "S").source:match("^@(.*/)") or ""
  if geo:sub(1, 1) ~= "/" then geo = case_folder .. geo end
  local source <close>, problem = io.open(geo)
  if not source then error(problem, 2) end

  local flags = {}
  for name, value in pairs(numbers or {}) do
    flags[#flags + 1] = ("-setnumber %s %.17g"):format(quote(name), value)
  end
  table.sort(flags)
  local options = "-3 -v 1 -format msh41 " .. table.concat(flags, " ")
  return cached(geo:match("([^/]*)$"), options .. source:read("a"), function(path)
    if not shell("command -v gmsh") then
      return false, "this case needs Gmsh for its mesh; on Debian: apt-get install gmsh"
    end
    local done, messages = shell(("gmsh %s %s -o %s"):format(quote(geo), options, quote(path)))
    return done ~= nil, ("Gmsh failed on %s:\n%s"):format(geo, messages)
  end)
end

---@param seed integer
---@return fun(): number random in [0, 1); leaves math.random alone
local function generator(seed)
  return function()
    seed = seed * 6364136223846793005 + 1442695040888963407
    return (seed >> 11) / 2 ^ 53
  end
end

---@class JitteredBox
---@field lower number[]
---@field upper number[]
---@field cells integer[]
---@field seed? integer

---@param box JitteredBox
---@param random fun(): number
---@return string[] lines
local function jittered_nodes(box, random)
  local nodes, nx, ny = {}, box.cells[1], box.cells[2]
  local dx, dy = (box.upper[1] - box.lower[1]) / nx, (box.upper[2] - box.lower[2]) / ny
  for j = 0, ny do
    for i = 0, nx do
      local reach = (i % nx == 0 or j % ny == 0) and 0 or 0.2
      local x = box.lower[1] + dx * (i + reach * (2 * random() - 1))
      local y = box.lower[2] + dy * (j + reach * (2 * random() - 1))
      nodes[#nodes + 1] = ("%d %.17g %.17g 0"):format(#nodes + 1, x, y)
    end
  end
  return nodes
end

---@param nx integer
---@param ny integer
---@param random fun(): number
---@return string[] lines
local function jittered_elements(nx, ny, random)
  local elements = {}
  local function add(group, ...)
    local head = ("%d %d 2 %d %d "):format(#elements + 1, select("#", ...) - 1, group, group)
    elements[#elements + 1] = head .. table.concat({ ... }, " ")
  end
  for j = 0, ny - 1 do
    for i = 0, nx - 1 do
      local a = j * (nx + 1) + i + 1
      local b, c, d = a + 1, a + nx + 2, a + nx + 1
      if i == 0 then add(1, d, a) end
      if i == nx - 1 then add(2, b, c) end
      if j == 0 then add(3, a, b) end
      if j == ny - 1 then add(4, c, d) end
      if random() < 0.5 then a, b, c, d = b, c, d, a end
      add(5, a, b, c)
      add(5, a, c, d)
    end
  end
  return elements
end

local JITTERED_FILE = [[
$MeshFormat
2.2 0 8
$EndMeshFormat
$PhysicalNames
5
1 1 "xmin"
1 2 "xmax"
1 3 "ymin"
1 4 "ymax"
2 5 "inside"
$EndPhysicalNames
$Nodes
%d
%s
$EndNodes
$Elements
%d
%s
$EndElements
]]

--- A 2D box with random diagonals, whose inner vertices are displaced by up to a fifth of a cell
--- along each axis. It may be periodic. The same seed gives the same mesh.
---@param box JitteredBox
---@return string path
function mesh.jittered(box)
  local seed, nx, ny = box.seed or 1, math.tointeger(box.cells[1]), math.tointeger(box.cells[2])
  if not (nx and ny and nx > 0 and ny > 0) then error("cells must be positive integers", 2) end
  local corners = string.pack("dddd", box.lower[1], box.lower[2], box.upper[1], box.upper[2])
  return cached(("jittered-%dx%d"):format(nx, ny), corners .. seed, function(path)
    local random = generator(seed)
    local nodes, elements = jittered_nodes(box, random), jittered_elements(nx, ny, random)
    local file = assert(io.open(path, "w"))
    local written = file:write(JITTERED_FILE:format(#nodes, table.concat(nodes, "\n"), #elements,
      table.concat(elements, "\n")))
    return file:close() and written ~= nil, "cannot write the mesh " .. path
  end)
end

return mesh
