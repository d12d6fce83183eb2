-- A circle of high pressure in an elastic solid with heat waves; n cells across [-1, 1].
-- quarter=true computes one quadrant between planes of symmetry. With zeta > 0 the mesh moves.
local n, zeta, cleaning = param("n", 128), param("zeta", 0), param("cleaning", 0)

local box = { lower = { -1, -1 }, upper = { 1, 1 }, cells = { n, n } }
local boundary = { default = "dirichlet" }
if param("quarter", false) then
  box.lower, box.cells = { 0, 0 }, { n // 2, n // 2 }
  boundary.xmin, boundary.ymin = "slip", "slip"
end

return {
  mesh = { box = box },
  material = { eos = { "ideal", gamma = 1.4, cv = 1 }, cs = 1, ch = 0.5 },
  initial = function(x, y) return { rho = 1, p = x * x + y * y <= 0.25 and 2 or 1 } end,
  boundary = boundary,
  motion = zeta > 0 and { "smoothed", zeta = zeta } or nil,
  scheme = { cleaning = { A = cleaning, J = cleaning } },
  time = { stop = 0.15 },
  output = {
    lines = {
      radius = {
        from = { 0, 0 }, to = { 1, 0 }, points = 500,
        reference = "reference/solid_explosion_2d.csv",
      },
    },
  },
}
