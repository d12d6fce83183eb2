-- A shipped case, cut short and solved tightly, with variations that reach other parts of a step.
local cases = debug.getinfo(1, "S").source:match("^@(.*)/") .. "/../../scripts/cases/"
package.path = cases .. "?.lua;" .. package.path

local case = dofile(cases .. param("case", "sod") .. ".lua")
case.scheme = case.scheme or {}
case.scheme.tolerance, case.scheme.solver = 1e-13, param("solver", "auto")
case.time.max_steps = param("steps", 20)
case.output, case.exact = { report = false }, nil

local box, layers = case.mesh.box, param("layers", 0)
if layers > 0 then -- a thin 2D case becomes a block
  box.lower[3], box.upper[3], box.cells[3] = 0, box.upper[2] - box.lower[2], layers
end
if param("jittered", false) then
  case.mesh.box, case.mesh.file = nil, require("lib.mesh").jittered(box)
end
if param("open", false) then case.boundary = { default = "outflow" } end
case.time.cfl = param("cfl", case.time.cfl or 0.5)
local zeta = param("zeta", -1)
if zeta >= 0 then case.motion = { "smoothed", zeta = zeta } end
return case
